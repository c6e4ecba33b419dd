
// The page of a calibration: its figures, and curves of cost against false alarms.

const DASHES = [[], [8, 4], [2, 3], [10, 3, 2, 3]];

function curveStyle(i) {
  return `curve-${i % DASHES.length}`;
}

/** A logarithmic axis with a tick at each power of ten, and at 2 and 5 times those where it spans few. */
function logAxis(label, size) {
  const splits = (plot, index, min, max) => {
    const decades = Math.log10(max / min);
    const all = [];
    for (let power = Math.floor(Math.log10(min)); 10 ** power <= max; power += Math.ceil(decades / 12)) {
      all.push(...(decades > 3 ? [1] : [1, 2, 5]).map((factor) => Number(`${factor}e${power}`)));
    }
    return all.filter((split) => split >= min && split <= max);
  };
  return axis({ label, size, splits, filter: (plot, all) => all, values: (plot, all) => all.map((split) => number(split)) });
}

/** Rings the point of the calibrated curve at which the threshold is the calibrated one. */
function markCalibration(plot, { curves, calibratedCurve, threshold }) {
  const { points } = curves[calibratedCurve];
  const i = points.findIndex((point, at) => at > 0 && (point.threshold - threshold) * (points[at - 1].threshold - threshold) <= 0);
  if (i < 0) {
    return;
  }
  const [a, b] = [points[i - 1], points[i]];
  // A likelihood ratio's threshold grows in proportion to x, and a sum's threshold with its logarithm.
  const proportional = Math.abs(Math.log(b.threshold / a.threshold)) > Math.abs(Math.log(b.x / a.x)) / 2;
  const scale = proportional ? Math.log : (value) => value;
  const share = (scale(threshold) - scale(a.threshold)) / (scale(b.threshold) - scale(a.threshold)) || 0;
  const between = (name) => plot.valToPos(a[name], name, true) * (1 - share) + plot.valToPos(b[name], name, true) * share;
  const { ctx } = plot;
  ctx.save();
  Object.assign(ctx, { strokeStyle: colour('text'), lineWidth: 2 * devicePixelRatio });
  ctx.setLineDash([]);
  ctx.beginPath();
  ctx.arc(between('x'), between('y'), 7 * devicePixelRatio, 0, 2 * Math.PI);
  ctx.stroke();
  ctx.restore();
}

function tradeOffChart(box, data) {
  const columns = uPlot.join(data.curves.map(({ points }) => [points.map((point) => point.x), points.map((point) => point.y)]));
  const ys = data.curves.flatMap(({ points }) => points.map((point) => point.y));
  const logY = Math.min(...ys) > 0 && Math.max(...ys) > 100 * Math.min(...ys);
  const logRange = (plot, min, max) => [min / 1.15, max * 1.15];
  // uPlot's own choice is the nearest in value, which on a logarithmic axis is not the nearest on screen.
  const nearest = (self) => {
    const distances = columns[0].map((x) => Math.abs(self.valToPos(x, 'x') - self.cursor.left));
    return self.cursor.left < 0 ? null : distances.indexOf(Math.min(...distances));
  };
  const plot = new uPlot(
    {
      width: box.clientWidth,
      height: box.clientHeight,
      padding: [12, 40, 0, 0],
      legend: { show: false },
      cursor: { x: false, y: false, drag: { x: false }, dataIdx: nearest, points: { size: 9 } },
      scales: {
        x: { time: false, distr: 3, range: logRange },
        y: logY ? { distr: 3, range: logRange } : { range: (self, min, max) => [0, max * 1.08 || 1] },
      },
      axes: [
        logAxis(capital(data.xLabel), 32),
        logY ? logAxis(capital(data.yLabel), 72) : axis({ label: capital(data.yLabel), size: 72, values: (self, all) => ticks(all) }),
      ],
      series: [{}, ...data.curves.map((curve, i) => {
        const stroke = () => colour(curveStyle(i));
        return { stroke, width: 2, dash: DASHES[i % DASHES.length], spanGaps: true, points: { show: true, size: 5, fill: stroke } };
      })],
      hooks: { draw: [(self) => markCalibration(self, data)] },
    },
    columns,
    box,
  );
  onHover(plot, () => {
    const x = columns[0][nearest(plot)];
    showTooltip(plot, `${capital(data.xLabel)}: ${number(x)}`, data.curves.flatMap(({ name, points }) =>
      points.filter((point) => point.x === x).map((point) => [name, `${number(point.y)} at threshold ${number(point.threshold)}`])));
  });
  return plot;
}

/** One of the calibrator's own tables. A row may lack some of the figures. */
function figureTable({ title, rows }) {
  const labels = [...new Set(rows.flatMap((row) => row.figures.map((figure) => figure.label)))];
  const column = (label) => ({ title: label, style: '.number', cell: (row) => row.figures.find((one) => one.label === label)?.value ?? '–' });
  const table = new Table({ rows, firstRows: 20, columns: [{ title: '', cell: (row) => row.name }, ...labels.map(column)] });
  return el('section.figures', el('h2', title), table.node);
}

start((data) => {
  const box = el('div.chart.trade-off');
  const rows = data.curves.flatMap(({ name, points }) => points.map((point) => ({ name, ...point })));
  const numeric = (title, part) => ({ title: capital(title), style: '.number', cell: (row) => number(row[part]), sort: (row) => row[part] });
  const table = new Table({
    rows,
    firstRows: 20,
    columns: [
      { title: 'Curve', cell: (row) => row.name, sort: (row) => row.name },
      numeric(data.xLabel, 'x'),
      numeric(data.yLabel, 'y'),
      numeric('Threshold', 'threshold'),
    ],
  });
  const legend = el('div.legend', data.curves.map(({ name }, i) => el('span.key', el(`i.curve.${curveStyle(i)}`), name)),
    el('span.key', el('i.ring'), 'This calibration'));
  document.body.append(
    masthead('Calibration'),
    el('main',
      el('h1', data.title),
      data.facts.map((fact, i) => el(i === 0 ? 'p.lead' : 'p.facts', fact)),
      el('article.card.built', el('div.caption', el('h4', 'The trade-off'), legend), box),
      el('section.figures', el('h2', 'This calibration'),
        el('div.panel', el('table', el('tbody', data.figures.map(({ label, value }) => el('tr', el('td', capital(label)), el('td.number', value))))))),
      data.tables.map(figureTable),
      el('section.figures', el('h2', 'Points on the chart'), table.node)),
  );
  let plot = tradeOffChart(box, data);
  const redraw = () => {
    plot.destroy();
    plot = tradeOffChart(box, data);
  };
  addEventListener('resize', redraw);
  onThemeChange(redraw);
});
