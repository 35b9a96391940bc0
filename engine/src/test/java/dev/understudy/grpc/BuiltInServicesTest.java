package dev.understudy.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionResponse;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BuiltInServicesTest {
  @AutoClose static Rig rig = new Rig();

  @Test
  void healthKnowsTheServerAndEachService() {
    HealthGrpc.HealthBlockingStub health = HealthGrpc.newBlockingStub(rig.client.channel());

    assertThat(health.check(asking("")).getStatus().name()).isEqualTo("SERVING");
    assertThat(health.check(asking("rig.Rig")).getStatus().name()).isEqualTo("SERVING");
    assertThatThrownBy(() -> health.check(asking("nope")))
        .hasMessage("NOT_FOUND: unknown service nope");
    assertThat(health.watch(asking("rig.Rig")).next().getStatus().name()).isEqualTo("SERVING");
    assertThat(health.watch(asking("nope")).next().getStatus().name()).isEqualTo("SERVICE_UNKNOWN");
  }

  @ParameterizedTest
  @ValueSource(strings = {"v1", "v1alpha"})
  void reflectionListsServicesAndFindsEverySortOfSymbol(String version)
      throws InvalidProtocolBufferException {
    String method = "grpc.reflection." + version + ".ServerReflection/ServerReflectionInfo";

    assertThat(rig.client.call(method, "{list_services: ''}").reply())
        .contains("'rig.Rig'", "'grpc.health.v1.Health'");
    for (String symbol :
        List.of("rig.Rig", "rig.Rig.One", "rig.Note", "rig.Note.text", "rig.Mood")) {
      ByteString reply =
          rig.client.call(method, "{file_containing_symbol: '" + symbol + "'}").replyBytes().get(0);
      FileDescriptorProto file =
          FileDescriptorProto.parseFrom(
              ServerReflectionResponse.parseFrom(reply)
                  .getFileDescriptorResponse()
                  .getFileDescriptorProto(0));
      assertThat(file.getName()).isEqualTo("rig.proto");
      assertThat(file.getSourceCodeInfo().getLocationList())
          .anyMatch(place -> place.getLeadingComments().equals(" Has a method of each kind.\n"));
    }
    assertThat(rig.client.call(method, "{file_by_filename: 'nope.proto'}").reply())
        .contains("'error_code':5");
  }

  private static HealthCheckRequest asking(String service) {
    return HealthCheckRequest.newBuilder().setService(service).build();
  }
}
