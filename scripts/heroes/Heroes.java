import dev.understudy.binding.JavaHandlers;
import dev.understudy.binding.Plugin;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

public class Heroes implements Plugin {
  record HeroById(int id) {}

  record Hero(int id, String name) {}

  private final List<Hero> heroes = List.of(new Hero(1, "Atalanta"), new Hero(2, "Gilgamesh"));

  public Optional<Hero> findOne(HeroById request) {
    return heroes.stream().filter(hero -> hero.id() == request.id()).findFirst();
  }

  public Stream<Hero> findMany(Stream<HeroById> requests) {
    return requests.flatMap(request -> findOne(request).stream());
  }

  @Override
  public void register(JavaHandlers handlers) {
    handlers.add(this);
  }
}
