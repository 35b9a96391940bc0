package dev.understudy.bench.load.baseline;

import dev.understudy.bench.load.generated.Catalog;
import dev.understudy.bench.load.generated.Item;
import dev.understudy.bench.load.generated.Owner;
import dev.understudy.bench.load.generated.Query;

/** The data that every side serves. */
public final class Items {
  /** How many entries a server holds, unless a benchmark says otherwise. */
  public static final int COUNT = 1000;

  /** How many replies one streaming call gets. */
  public static final int STREAM_LENGTH = 1000;

  private Items() {}

  /** An entry, of about 90 bytes. */
  public static Item item(int n) {
    return Item.newBuilder()
        .setKey("key-" + n)
        .setId(n + 1L)
        .setName("Item number " + n)
        .setPrice(n + 0.5)
        .addTags("new")
        .addTags("sale")
        .setOwner(Owner.newBuilder().setName("owner-" + n).setEmail("owner-" + n + "@example.com"))
        .build();
  }

  /** The request for an entry. */
  public static Query query(int n) {
    return Query.newBuilder()
        .setKey("key-" + n)
        .setId(n + 1L)
        .setOwner(Owner.newBuilder().setName("owner-" + n))
        .build();
  }

  /** The first entries, as one nested message. */
  public static Catalog catalog(int count) {
    Catalog.Builder catalog = Catalog.newBuilder();
    for (int n = 0; n < count; n++) {
      catalog.addItems(item(n));
    }
    return catalog.build();
  }

  /** A nested message of 100 KB. */
  public static Catalog largeReply() {
    return catalog(1160);
  }
}
