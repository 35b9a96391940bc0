package dev.understudy.testkit;

import java.io.IOException;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Finds uses of libraries that a class path cannot satisfy, also on paths that no test takes. */
final class Linkage extends ClassVisitor {
  private static final String PINNED =
      "(com/google/(common|protobuf|rpc)|io/grpc|com/fasterxml|org/junit)/.*";

  private final ClassLoader libraries;
  private final Set<String> missing = new TreeSet<>();
  private String user = "";

  private Linkage(ClassLoader libraries) {
    super(Opcodes.ASM9);
    this.libraries = libraries;
  }

  /** Each as {@code user's class -> library's class.member}. */
  static Set<String> missing(List<Path> jars, List<Path> classPath) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (Path entry : classPath) {
      urls.add(entry.toUri().toURL());
    }
    try (URLClassLoader loader =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Linkage linkage = new Linkage(loader);
      for (Path path : jars) {
        try (JarFile jar = new JarFile(path.toFile())) {
          for (JarEntry entry :
              jar.stream().filter(file -> file.getName().endsWith(".class")).toList()) {
            linkage.user = entry.getName();
            new ClassReader(jar.getInputStream(entry)).accept(linkage, ClassReader.SKIP_DEBUG);
          }
        }
      }
      return linkage.missing;
    }
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String method, String type, String signature, String[] exceptions) {
    return new MethodVisitor(api) {
      @Override
      public void visitMethodInsn(
          int opcode, String owner, String name, String descriptor, boolean isInterface) {
        check(owner, name + descriptor);
      }

      @Override
      public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
        check(owner, name);
      }

      @Override
      public void visitInvokeDynamicInsn(
          String name, String descriptor, Handle factory, Object... arguments) {
        for (Object argument : arguments) {
          if (argument instanceof Handle reference) {
            check(reference.getOwner(), reference.getName() + reference.getDesc());
          }
        }
      }
    };
  }

  private void check(String owner, String member) {
    try {
      if (owner.matches(PINNED)
          && members(libraries.loadClass(owner.replace('/', '.'))).noneMatch(member::equals)) {
        missing.add(user + " -> " + owner + "." + member);
      }
    } catch (ClassNotFoundException e) {
      missing.add(user + " -> " + owner);
    }
  }

  private static Stream<String> members(Class<?> type) {
    Stream<String> methods =
        Stream.of(type.getDeclaredMethods())
            .map(
                method ->
                    method.getName()
                        + descriptor(method.getReturnType(), method.getParameterTypes()));
    Stream<String> constructors =
        Stream.of(type.getDeclaredConstructors())
            .map(constructor -> "<init>" + descriptor(void.class, constructor.getParameterTypes()));
    Stream<String> inherited =
        Stream.concat(
                Stream.of(type.getInterfaces()),
                Stream.<Class<?>>ofNullable(
                    type.isInterface() ? Object.class : type.getSuperclass()))
            .flatMap(Linkage::members);
    return Stream.concat(
        Stream.concat(methods, constructors),
        Stream.concat(Stream.of(type.getDeclaredFields()).map(Field::getName), inherited));
  }

  private static String descriptor(Class<?> result, Class<?>[] parameters) {
    return MethodType.methodType(result, parameters).toMethodDescriptorString();
  }
}
