import dev.understudy.binding.JavaHandlers;
import dev.understudy.binding.Plugin;
import java.util.Map;

public class Greeter implements Plugin {
  @Override
  public void register(JavaHandlers handlers) {
    handlers.handle("Greet", request -> Map.of("text", "Hello, " + request.get("text")));
  }
}
