package dev.tocsin.detectors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.series.Catalog;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.settings.Setting;
import java.lang.reflect.Modifier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.platform.commons.support.ReflectionSupport;

class CatalogTest {
    @Test
    void everyDetectorIsUnderTheContract() {
        Stream<DetectorType> tested = ReflectionSupport.streamAllClassesInPackage(
                        "dev.tocsin.detectors",
                        type -> DetectorContract.class.isAssignableFrom(type)
                                && !Modifier.isAbstract(type.getModifiers()),
                        name -> true)
                .map(type -> ((DetectorContract) make(type)).type());

        assertThat(tested.map(CatalogTest::name))
                .containsAll(Catalog.all().stream().map(CatalogTest::name).toList());
    }

    @Test
    void aSettingHasOneShapeWhereverItIsUsed() {
        assertThat(Catalog.all().stream()
                        .flatMap(type -> Monitor.settingsOf(type).stream())
                        .collect(Collectors.groupingBy(
                                Setting::name, Collectors.mapping(Setting::shape, Collectors.toSet()))))
                .allSatisfy((name, shapes) -> assertThat(shapes).as(name).hasSize(1));
    }

    private static Object make(Class<?> type) {
        return type.isMemberClass() && !Modifier.isStatic(type.getModifiers())
                ? ReflectionSupport.newInstance(type, make(type.getEnclosingClass()))
                : ReflectionSupport.newInstance(type);
    }

    private static String name(DetectorType type) {
        return type.kind().id() + " " + type.name();
    }
}
