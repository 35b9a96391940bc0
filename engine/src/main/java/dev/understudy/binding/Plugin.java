package dev.understudy.binding;

/**
 * What a jar given to {@code --plugin} provides. List the class, which needs a public constructor
 * without parameters, in {@code META-INF/services/dev.understudy.binding.Plugin}.
 */
@FunctionalInterface
public interface Plugin {
  /** Adds handlers and interceptors. Called once; what it adds lives on through reloads. */
  void register(JavaHandlers handlers) throws Exception;
}
