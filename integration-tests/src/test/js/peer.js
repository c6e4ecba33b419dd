// An outside producer and consumer, built on Confluent's serde with its default settings.
//
//   node peer.js produce BROKER REGISTRY TOPIC JOB.json   JOB holds schema, references, headerForm and records
//   node peer.js consume BROKER REGISTRY TOPIC COUNT      prints that many records, one JSON object a line
import { readFileSync } from 'node:fs';
import confluent from '@confluentinc/schemaregistry';
import kafkajs from 'kafkajs';

const { AvroDeserializer, AvroSerializer, HeaderSchemaIdSerializer, SchemaRegistryClient, SerdeType } = confluent;
const { Kafka, Partitioners, logLevel } = kafkajs;

const [command, broker, registryUrl, topic, argument] = process.argv.slice(2);
const kafka = new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING });
const registry = new SchemaRegistryClient({ baseURLs: [registryUrl] });

async function register(subject, schema, references = []) {
  return registry.register(subject, { schemaType: 'AVRO', schema: JSON.stringify(schema), references });
}

async function produce({ schema, references = [], headerForm = false, records }) {
  for (const type of references) {
    await register(type.name, type);
  }
  await register(`${topic}-value`, schema, references.map(({ name }) => ({ name, subject: name, version: 1 })));
  const serializer = new AvroSerializer(registry, SerdeType.VALUE, {
    useLatestVersion: true,
    schemaIdSerializer: headerForm ? HeaderSchemaIdSerializer : undefined,
  });
  const messages = [];
  for (const { key, value } of records) {
    const headers = {};
    messages.push({ key, value: await serializer.serialize(topic, value, headers), headers });
  }
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();
  await producer.send({ topic, messages });
  await producer.disconnect();
}

async function consume(count) {
  const deserializer = new AvroDeserializer(registry, SerdeType.VALUE, {});
  const consumer = kafka.consumer({ groupId: `${topic}-peer`, maxWaitTimeInMs: 100, retry: { restartOnFailure: async () => false } });
  await consumer.subscribe({ topic, fromBeginning: true });
  await new Promise((resolve, reject) => {
    consumer.on(consumer.events.CRASH, ({ payload }) => reject(payload.error));
    consumer
      .run({
        eachMessage: async ({ message }) => {
          const value = await deserializer.deserialize(topic, message.value, message.headers);
          console.log(JSON.stringify({ key: message.key.toString(), value }));
          if (--count === 0) {
            resolve();
          }
        },
      })
      .catch(reject);
  });
  await consumer.disconnect();
}

await (command === 'produce' ? produce(JSON.parse(readFileSync(argument, 'utf8'))) : consume(Number(argument)));
