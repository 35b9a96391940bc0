package dev.understudy.schema;

import static dev.understudy.schema.Fixtures.proto3;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MethodNamesTest {
  private static final Schema SCHEMA =
      new SchemaLoader()
          .text(
              "shop.proto",
              proto3(
                  """
                  package shop.v1; message M {}
                  service Orders { rpc Get(M) returns (M); rpc List(M) returns (M); rpc Watch(M) returns (M); }
                  service Carts { rpc List(M) returns (M); }
                  """))
          .load();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "shop.v1.Orders/Get",
        "/shop.v1.Orders/Get",
        "shop.v1.Orders.Get",
        "Orders/Get",
        "Get",
        "get"
      })
  void everyFormOfANameFindsTheMethod(String name) {
    assertThat(Schema.nameOf(SCHEMA.method(name))).isEqualTo("shop.v1.Orders/Get");
  }

  @Test
  void builtInMethodsNeedTheirService() {
    assertThat(Schema.nameOf(SCHEMA.method("Watch"))).isEqualTo("shop.v1.Orders/Watch");
    assertThat(Schema.nameOf(SCHEMA.method("Health/Watch")))
        .isEqualTo("grpc.health.v1.Health/Watch");
    assertThatThrownBy(() -> SCHEMA.method("Check")).isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void unclearNamesGetCandidates() {
    assertThatThrownBy(() -> SCHEMA.method("List"))
        .hasMessageContainingAll("shop.v1.Orders/List", "shop.v1.Carts/List");
    assertThatThrownBy(() -> SCHEMA.method("Orders/Wacth"))
        .hasMessageContainingAll("did you mean", "Orders/Watch");
  }
}
