package dev.understudy.fakes.internal.value;

import static dev.understudy.fakes.internal.value.Vocabulary.ADJECTIVE;
import static dev.understudy.fakes.internal.value.Vocabulary.CATEGORY;
import static dev.understudy.fakes.internal.value.Vocabulary.CITY;
import static dev.understudy.fakes.internal.value.Vocabulary.COLOUR;
import static dev.understudy.fakes.internal.value.Vocabulary.COMPANY;
import static dev.understudy.fakes.internal.value.Vocabulary.FIRST_NAME;
import static dev.understudy.fakes.internal.value.Vocabulary.GENRE;
import static dev.understudy.fakes.internal.value.Vocabulary.JOB;
import static dev.understudy.fakes.internal.value.Vocabulary.LAST_NAME;
import static dev.understudy.fakes.internal.value.Vocabulary.NOUN;
import static dev.understudy.fakes.internal.value.Vocabulary.PRODUCT;
import static dev.understudy.fakes.internal.value.Vocabulary.SENTENCE;
import static dev.understudy.fakes.internal.value.Vocabulary.STATE;
import static dev.understudy.fakes.internal.value.Vocabulary.STREET;
import static dev.understudy.fakes.internal.value.Vocabulary.TITLE;

import dev.understudy.fakes.internal.convention.Identifiers;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Text that suits the name of a field. */
final class Texts {
  private static final String DIGITS = "0123456789";

  // Picked by the persona, so those at one position go together.
  private static final List<String> COUNTRIES =
      List.of("United States", "United Kingdom", "Germany", "Japan", "Brazil", "India", "France");
  private static final List<String> COUNTRY_CODES =
      List.of("US", "GB", "DE", "JP", "BR", "IN", "FR");
  private static final List<String> CURRENCIES = List.of("USD", "EUR", "GBP", "CAD");

  private static final Hints<Function<Draw, String>> HINTS =
      new Hints<Function<Draw, String>>()
          .on("id uid uuid guid", Formats::uuid)
          .on("email mail email_address service_account", Formats::email)
          .on("first_name firstname given_name middle_name", draw -> FIRST_NAME.personal(draw))
          .on("last_name lastname family_name surname", draw -> LAST_NAME.personal(draw))
          .on("name full_name author owner creator sender recipient assignee by", Texts::person)
          .on("username user_name login handle nickname user", Formats::userName)
          .on(
              "company company_name organization organisation organization_name brand vendor publisher manufacturer merchant",
              draw -> COMPANY.any(draw))
          .on("product product_name item item_name", draw -> PRODUCT.any(draw))
          .on("title subject headline", draw -> TITLE.any(draw))
          .on("job job_title occupation position", draw -> JOB.any(draw))
          .on(
              "description summary message text body content comment note reason detail bio",
              draw -> SENTENCE.any(draw))
          .on("url uri link href website homepage endpoint", Formats::url)
          .on(
              "avatar image photo picture thumbnail icon logo avatar_url image_url photo_url thumbnail_url",
              draw -> Formats.url(draw) + ".png")
          .on("host hostname host_name domain domain_name", Formats::host)
          .on("ip ipv4 ip_address", Formats::ipv4)
          .on("ipv6 ipv6_address", Formats::ipv6)
          .on("cidr ip_range", draw -> "10." + draw.below(256) + ".0.0/16")
          .on(
              "phone phone_number mobile telephone fax",
              draw -> "+1" + draw.between(201, 989) + "55501" + draw.letters(DIGITS, 2))
          .on("address street address_line line1 line2", draw -> STREET.personal(draw))
          .on("city city_name town locality location", draw -> CITY.personal(draw))
          .on("province administrative_area", draw -> STATE.personal(draw))
          .on("zip zipcode zip_code postal_code postcode", draw -> draw.letters(DIGITS, 5))
          .on("country country_name", draw -> draw.personal(COUNTRIES))
          .on("country_code region_code", draw -> draw.personal(COUNTRY_CODES))
          .on("currency currency_code", draw -> draw.pick(CURRENCIES))
          .on("language language_code lang locale", oneOf("en-US en-GB de-DE fr-FR ja-JP pt-BR"))
          .on("timezone time_zone", oneOf("America/New_York Europe/London Asia/Tokyo"))
          .on("region", oneOf("us-east1 us-west2 europe-west1 asia-east1"))
          .on("status state", oneOf("active pending completed"))
          .on("role", oneOf("admin editor viewer"))
          .on("mime_type content_type media_type", oneOf("application/json image/png text/plain"))
          .on("color colour", draw -> COLOUR.any(draw))
          .on("genre theme", draw -> GENRE.any(draw))
          .on("material", draw -> CATEGORY.any(draw))
          .on("tag label keyword key type kind category", draw -> NOUN.any(draw))
          .on("slug", Formats::slug)
          .on("file filename file_name", draw -> Formats.slug(draw) + ".pdf")
          .on("path", draw -> "/" + NOUN.any(draw) + "/" + Formats.slug(draw))
          .on(
              "token secret password api_key hash checksum digest signature etag",
              draw -> draw.letters(Formats.HEX, 32))
          .on(
              "sku code reference",
              draw -> draw.letters("ABCDEFGHJKLMNPRSTUVWXYZ", 3) + "-" + draw.letters(DIGITS, 4))
          .on("number", draw -> Long.toString(draw.between(10_000_000, 99_999_999)))
          .on("isbn", Texts::isbn)
          .on("version", draw -> draw.between(1, 5) + "." + draw.below(20) + "." + draw.below(10))
          .on(
              "price amount cost total balance decimal",
              draw -> draw.between(1, 499) + "." + draw.letters(DIGITS, 2));

  /** What a plain {@code name} is the name of, by the message that has it. */
  private static final Hints<Function<Draw, String>> NAMED_THINGS =
      new Hints<Function<Draw, String>>()
          .on(
              "user person customer author employee member contact profile account student patient player driver owner hero hello",
              Texts::person)
          .on("product item sku", draw -> PRODUCT.any(draw))
          .on(
              "company organization organisation vendor merchant store shop",
              draw -> COMPANY.any(draw))
          .on("city place", draw -> CITY.personal(draw))
          .on("book movie film album song", draw -> TITLE.any(draw))
          .on("file", draw -> Formats.slug(draw) + ".pdf");

  private Texts() {}

  /** Both names are in snake_case; {@code owner} is that of the message. */
  static Function<Draw, String> suiting(String name, String owner) {
    return Objects.requireNonNullElse(hinted(name, owner), Formats::slug);
  }

  static Set<String> phrases() {
    return HINTS.phrases();
  }

  /** The same, but null for a name that suggests nothing. */
  static @Nullable Function<Draw, String> hinted(String name, String owner) {
    if (name.equals("name") || name.equals("display_name")) {
      return Objects.requireNonNullElse(NAMED_THINGS.find(owner), Texts::label);
    }
    if (name.equals("state") && Identifiers.contains(owner, "address")) {
      return draw -> STATE.personal(draw);
    }
    if (Moments.isDate(name)) {
      return draw -> Moments.suiting(name).any(draw).toString().substring(0, 10);
    }
    if (Moments.isTime(name)) {
      return draw -> Moments.suiting(name).any(draw).toString();
    }
    Function<Draw, String> hinted = HINTS.find(name);
    if (hinted != null
        && name.endsWith("_name")
        && !name.endsWith("full_name")
        && hinted.equals(HINTS.find("name"))) {
      return Objects.requireNonNullElse(NAMED_THINGS.find(name), Texts::label);
    }
    return hinted;
  }

  private static String person(Draw draw) {
    return FIRST_NAME.personal(draw) + " " + LAST_NAME.personal(draw);
  }

  private static String label(Draw draw) {
    String adjective = ADJECTIVE.any(draw);
    return Character.toUpperCase(adjective.charAt(0))
        + adjective.substring(1)
        + " "
        + NOUN.any(draw);
  }

  private static String isbn(Draw draw) {
    String digits = "978" + draw.letters(DIGITS, 9);
    int sum = 0;
    for (int i = 0; i < digits.length(); i++) {
      sum += (digits.charAt(i) - '0') * (i % 2 == 0 ? 1 : 3);
    }
    return digits + (10 - sum % 10) % 10;
  }

  private static Function<Draw, String> oneOf(String words) {
    List<String> choices = List.of(words.split(" ", -1));
    return draw -> draw.pick(choices);
  }
}
