package dev.tocsin.cli.release;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toCollection;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.properties.HasAnnotations;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What a program can compile against, as one line for each promise. A line starts with its type, without the prefix
 * {@code dev.tocsin.}. A type lists what it inherits too, so a member may move to a supertype.
 */
final class JavaSignatures {
    static final String TYPE = " type";
    static final String EXTENDABLE = " extendable";
    static final String REQUIRES = " requires ";

    private static final String PREFIX = "dev.tocsin.";
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages("dev.tocsin");

    private JavaSignatures() {}

    /** What a release promises: nothing that is marked internal, and no member of another library. */
    static SortedSet<String> promised() {
        return lines(
                type -> !isInternal(type),
                member -> PRODUCT.contain(member.getDeclaringClass()) && !isInternal(member));
    }

    /** All that is there, where a public member also serves as a protected one. */
    static SortedSet<String> offered() {
        SortedSet<String> lines = lines(type -> true, member -> true);
        List.copyOf(lines).forEach(line -> lines.add(line.replaceFirst(" public ", " protected ")));
        return lines;
    }

    /** The public top-level types that are not marked internal. */
    static List<String> unmarkedTypes() {
        return PRODUCT.stream()
                .filter(type -> type.isTopLevelClass() && isVisible(type.reflect()) && !isInternal(type))
                .map(type -> name(type.reflect()))
                .toList();
    }

    private static SortedSet<String> lines(Predicate<JavaClass> types, Predicate<Member> members) {
        return PRODUCT.stream()
                .filter(types)
                .map(JavaClass::reflect)
                .filter(JavaSignatures::isVisible)
                .flatMap(type ->
                        Stream.concat(shape(type), members(type, members)).map(line -> name(type) + line))
                .collect(toCollection(TreeSet::new));
    }

    private static Stream<String> shape(Class<?> type) {
        String sort = type.isInterface() ? "interface" : type.isEnum() ? "enum" : "class";
        Stream<String> supertypes = ancestry(type)
                .filter(parent -> parent != type && isVisible(parent))
                .filter(parent -> PRODUCT.contain(parent) || isDirectlyAbove(parent, type))
                .map(parent -> " is a " + name(parent));
        Stream<String> duties = !isExtendable(type)
                ? Stream.empty()
                : Stream.concat(Stream.of(EXTENDABLE), abstractMethods(type).map(method -> REQUIRES + call(method)));
        return Stream.of(Stream.of(TYPE, " is declared as " + sort), supertypes, duties)
                .flatMap(lines -> lines);
    }

    /** Whether this type, or one of the product's that it inherits from, names that parent. */
    private static boolean isDirectlyAbove(Class<?> parent, Class<?> type) {
        return parent != Object.class
                && ancestry(type)
                        .filter(PRODUCT::contain)
                        .flatMap(JavaSignatures::parents)
                        .anyMatch(parent::equals);
    }

    private static Stream<String> members(Class<?> type, Predicate<Member> wanted) {
        Stream<Member> inherited = ancestry(type)
                .flatMap(owner -> Stream.<Member>concat(
                        Stream.of(owner.getDeclaredFields()),
                        Stream.of(owner.getDeclaredMethods())
                                .filter(method -> owner == type || !owner.isInterface() || !isStatic(method))));
        return Stream.concat(Stream.of(type.getDeclaredConstructors()), inherited)
                .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
                .filter(wanted)
                .map(member -> (Modifier.isPublic(member.getModifiers()) ? " public " : " protected ")
                        + (isStatic(member) ? "static " : "")
                        + signature(member));
    }

    private static String signature(Member member) {
        if (member instanceof Field field) {
            return name(field.getGenericType()) + " " + field.getName();
        } else if (member instanceof Method method) {
            return name(method.getGenericReturnType()) + " " + call(method);
        }
        boolean forSubclasses = Modifier.isAbstract(member.getDeclaringClass().getModifiers());
        return (forSubclasses ? "super" : "new") + parameters((Constructor<?>) member);
    }

    private static String call(Method method) {
        return method.getName() + parameters(method);
    }

    private static String parameters(Executable code) {
        String types = names(code.getGenericParameterTypes());
        String thrown = names(Stream.of(code.getExceptionTypes())
                .filter(type -> !RuntimeException.class.isAssignableFrom(type))
                .toArray(Type[]::new));
        return "(" + (code.isVarArgs() ? types.replaceFirst("\\[]$", "...") : types) + ")"
                + (thrown.isEmpty() ? "" : " throws " + thrown);
    }

    /** Those that a subclass must write: the nearest declaration is abstract. */
    private static Stream<Method> abstractMethods(Class<?> type) {
        List<Method> declared = ancestry(type)
                .flatMap(owner -> Stream.of(owner.getDeclaredMethods()))
                .toList();
        Set<Method> inForce = Set.copyOf(List.of(type.getMethods()));
        return declared.stream()
                .filter(method -> Modifier.isAbstract(method.getModifiers()))
                .filter(method -> Modifier.isPublic(method.getModifiers())
                        ? inForce.contains(method)
                        : declared.stream()
                                .takeWhile(nearer -> !nearer.equals(method))
                                .noneMatch(nearer -> call(nearer).equals(call(method))));
    }

    private static boolean isExtendable(Class<?> type) {
        return !type.isSealed()
                && !Modifier.isFinal(type.getModifiers())
                && (type.isInterface()
                        || Stream.of(type.getDeclaredConstructors()).anyMatch(each -> isVisible(each.getModifiers())));
    }

    private static Stream<Class<?>> ancestry(Class<?> type) {
        return Stream.concat(Stream.of(type), parents(type).flatMap(JavaSignatures::ancestry));
    }

    private static Stream<Class<?>> parents(Class<?> type) {
        return Stream.<Class<?>>concat(Stream.of(type.getSuperclass()), Arrays.stream(type.getInterfaces()))
                .filter(Objects::nonNull);
    }

    private static boolean isVisible(Class<?> type) {
        return isVisible(type.getModifiers())
                && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static boolean isStatic(Member member) {
        return Modifier.isStatic(member.getModifiers());
    }

    private static boolean isInternal(JavaClass type) {
        return isMarked(type)
                || type.getEnclosingClass().map(JavaSignatures::isInternal).orElse(false);
    }

    private static boolean isInternal(Member member) {
        return PRODUCT.get(member.getDeclaringClass()).getMembers().stream()
                .filter(JavaSignatures::isMarked)
                .map(JavaMember::reflect)
                .anyMatch(member::equals);
    }

    /** Read from the class file, so the annotation need not be kept at run time. */
    private static boolean isMarked(HasAnnotations<?> element) {
        return element.getAnnotations().stream()
                .anyMatch(annotation -> annotation.getRawType().getSimpleName().equals("Internal"));
    }

    private static String names(Type[] types) {
        return Stream.of(types).map(JavaSignatures::name).collect(joining(", "));
    }

    private static String name(Type type) {
        return type.getTypeName().replace(PREFIX, "").replaceAll("java\\.lang\\.(?=[A-Z])", "");
    }
}
