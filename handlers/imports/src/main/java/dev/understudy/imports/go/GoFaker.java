package dev.understudy.imports.go;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Splitter;
import com.google.common.collect.Sets;
import dev.understudy.imports.common.CelText;
import dev.understudy.input.Suggestions;
import dev.understudy.stubs.internal.template.FakeValues;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** GripMock's {@code faker.Group.Name}. Words come from our own fake data, by the nearest name. */
final class GoFaker {
  private static final int MAX_WORDS = 1000;
  private static final long YEAR = Duration.ofDays(365).toSeconds();

  private static final Map<String, String> AS_OURS =
      pairs(
          "Person.FirstName=first_name Person.LastName=last_name Person.Name=full_name Contact.Email=email Contact.Phone=phone Contact.Username=username Contact.URL=url"
              + " Geo.Country=country Geo.CountryCode=country_code Geo.City=city Geo.State=province Geo.Zip=zip Geo.Street=street Geo.TimeZone=time_zone"
              + " Network.DomainName=domain Network.IPv4=ipv4 Network.IPv6=ipv6 Company.Company=company Company.JobTitle=job_title"
              + " Commerce.ProductName=product Commerce.ProductCategory=category Commerce.ProductDescription=description Commerce.CurrencyShort=currency"
              + " Text.Word=keyword Text.Phrase=title Text.Quote=description");

  private static final Map<String, GoFunctions.Body> OWN = new HashMap<>();

  static {
    oneOf("Person.Prefix", "Mr.", "Ms.", "Mrs.", "Dr.");
    oneOf("Person.Suffix", "Jr.", "Sr.", "II", "PhD");
    oneOf("Person.Gender", "female", "male");
    oneOf("Geo.StateCode", "CA", "NY", "OH", "TX", "WA");
    oneOf("Network.DomainSuffix", "com", "io", "net", "org");
    oneOf("Network.HTTPMethod", "GET", "POST", "PUT", "PATCH", "DELETE");
    oneOf("Network.HTTPStatusCode", "200", "201", "204", "400", "404", "409", "500", "503");
    oneOf(
        "Network.UserAgent",
        "Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0",
        "Mozilla/5.0 (Windows NT 10.0; Win64; x64) Chrome/126.0");
    oneOf("Company.CompanySuffix", "Inc", "LLC", "Group");
    oneOf("Company.JobLevel", "Junior", "Senior", "Principal");
    oneOf("Company.JobDescriptor", "Lead", "Chief", "Regional");
    oneOf("Commerce.CurrencyLong", "US Dollar", "Euro", "Pound Sterling");
    oneOf(
        "Text.Question",
        "When will the order arrive?",
        "Is this item in stock?",
        "Who approved the change?");
    oneOf(
        "DateTime.WeekDay",
        "Monday",
        "Tuesday",
        "Wednesday",
        "Thursday",
        "Friday",
        "Saturday",
        "Sunday");
    pairs(
            "Person.Age=18..90 DateTime.Year=1990..2030 DateTime.Month=1..12 DateTime.Day=1..28 DateTime.Hour=0..23 DateTime.Minute=0..59 DateTime.Second=0..59"
                + " Number.Int=0..2000000000 Number.Int32=0..2000000000 Number.Int64=0..9000000000000000 Geo.Latitude=-90.0..90.0 Geo.Longitude=-180.0..180.0 Number.Float32=0.0..1.0 Number.Float64=0.0..1.0")
        .forEach(
            (name, range) -> {
              List<String> ends = Splitter.on("..").splitToList(range);
              boolean whole = !ends.get(0).contains(".");
              add(
                  name,
                  0,
                  "random(" + String.join(", ", ends) + ")",
                  (all, random) -> between(ends.get(0), ends.get(1), whole, random));
            });
    add(
        "Number.IntN",
        1,
        "random(0, int(%s) - 1)",
        (all, random) -> between(0L, Math.max(0, GoValues.toWhole(all.get(0)) - 1), true, random));
    add(
        "Number.IntRange",
        2,
        "random(int(%s), int(%s))",
        (all, random) -> between(all.get(0), all.get(1), true, random));
    for (String name : List.of("Number.Float32Range", "Number.Float64Range")) {
      add(
          name,
          2,
          "random(double(%s), double(%s))",
          (all, random) -> between(all.get(0), all.get(1), false, random));
    }
    add(
        "Commerce.Price",
        2,
        "math.floor(random(double(%s), double(%s)) * 100.0) / 100.0",
        (all, random) ->
            Math.floor((Double) between(all.get(0), all.get(1), false, random) * 100) / 100);
    date("DateTime.Date", -5 * YEAR, 5 * YEAR);
    date("DateTime.PastDate", -5 * YEAR, -3600);
    date("DateTime.FutureDate", 3600, 5 * YEAR);
    OWN.put("Identity.UUID", GoFunctions.named("uuid"));
    numbers("Identity.SSN", "%03d-%02d-%04d", 665, 99, 9999);
    numbers("Identity.EIN", "%02d-%07d", 99, 9_999_999);
    numbers("Network.MAC", "%02x:%02x:%02x:%02x:%02x:%02x", 255, 255, 255, 255, 255, 255);
  }

  private GoFaker() {}

  static GoFunctions.Body named(String full, FakeValues fakes) {
    String name = full.replaceFirst("^faker\\.", "");
    String ours = AS_OURS.get(name);
    if (ours != null) {
      Function<RandomGenerator, Object> source = fakes.named(ours);
      return new GoFunctions.Body(
          0, 0, (all, random) -> source.apply(random), "fake('" + ours + "')");
    }
    if (name.equals("Text.Sentence") || name.equals("Text.Paragraph")) {
      boolean ofWords = name.endsWith("Sentence");
      String part = ofWords ? "keyword" : "description";
      Function<RandomGenerator, Object> source = fakes.named(part);
      String end = ofWords ? "." : "";
      return new GoFunctions.Body(
          1,
          1,
          (all, random) ->
              Stream.generate(() -> source.apply(random).toString())
                  .limit(Math.max(1, Math.min(MAX_WORDS, GoValues.toWhole(all.get(0)))))
                  .collect(joining(" ", "", end)),
          "lists.range(int(%s)).map(i, fake('"
              + part
              + "')).join(' ')"
              + (ofWords ? " + '.'" : ""));
    }
    GoFunctions.Body own = OWN.get(name);
    if (own == null) {
      throw new GoFailure(
          "no function \""
              + full
              + "\""
              + Suggestions.didYouMean(name, Sets.union(OWN.keySet(), AS_OURS.keySet())));
    }
    return own;
  }

  private static Map<String, String> pairs(String text) {
    return Splitter.on(' ').withKeyValueSeparator('=').split(text);
  }

  private static void add(
      String name,
      int arguments,
      String cel,
      BiFunction<List<Object>, RandomGenerator, Object> work) {
    OWN.put(name, new GoFunctions.Body(arguments, arguments, work, cel));
  }

  private static void oneOf(String name, String... words) {
    add(
        name,
        0,
        Stream.of(words)
            .map(CelText::quote)
            .collect(joining(", ", "[", "][random(0, " + (words.length - 1) + ")]")),
        (all, random) -> words[random.nextInt(words.length)]);
  }

  private static void date(String name, long from, long to) {
    add(
        name,
        0,
        "string(now() + duration(string(random(" + from + ", " + to + ")) + 's'))",
        (all, random) -> Instant.now().plusSeconds(random.nextLong(from, to)).toString());
  }

  private static void numbers(String name, String format, int... highest) {
    add(
        name,
        0,
        IntStream.of(highest)
            .mapToObj(most -> "random(1, " + most + ")")
            .collect(joining(", ", "'" + format.replace("%", "%%") + "'.format([", "])")),
        (all, random) ->
            GoFormat.apply(
                format,
                IntStream.of(highest)
                    .<Object>mapToObj(most -> 1 + random.nextLong(most))
                    .toList()));
  }

  private static Object between(Object low, Object high, boolean whole, RandomGenerator random) {
    if (whole) {
      return random.nextLong(GoValues.toWhole(low), GoValues.toWhole(high) + 1);
    }
    double from = GoFunctions.number(low);
    return from + random.nextDouble() * (GoFunctions.number(high) - from);
  }
}
