package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.understudy.testing.OpenCall;
import io.grpc.Status;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What the extension reports at the end of a test, {@code reset} and {@code close} report too. */
class WithoutJUnitTest {
  private final Understudy server = Shop.builder().inProcess().start();

  @AfterEach
  void nothingIsReportedTwice() {
    server.close();
  }

  @Test
  void aVerificationWithoutACount() {
    Shop.client(server).call("Get", "{}");
    String line = Shop.nextLine();
    server.verify("Get").when("{id: 1}");

    assertThatThrownBy(server::reset)
        .isInstanceOf(AssertionError.class)
        .hasMessageStartingWith(line + ": this verification checked nothing");
    assertThat(server.calls()).as("the reset is made all the same").isEmpty();
  }

  @Test
  void aStubWithoutAnAnswer() {
    String line = Shop.nextLine();
    Runnable leave = () -> server.stub("Get").delay(Duration.ofSeconds(5));
    String report = line + ": this stub was never given an answer";

    leave.run();
    assertThatThrownBy(server::verifyNoUnusedStubs)
        .isInstanceOf(AssertionError.class)
        .hasMessageStartingWith(report);
    leave.run();
    assertThat(catchThrowable(server.verify("Get")::once).getSuppressed())
        .singleElement()
        .asString()
        .contains(report);
    assertThat(Warnings.of(server::reset)).singleElement().asString().startsWith(report);
    leave.run();
    assertThat(Warnings.of(server::close)).singleElement().asString().startsWith(report);
  }

  @Test
  void thoseOfAScopeThatWasLeftOpen() {
    server.scope().verify("Get");

    assertThatThrownBy(server::close).hasMessageContaining("checked nothing");
  }

  @Test
  void anAssertionInALambdaEvenAfterItsCallHasEnded() {
    CountDownLatch entered = new CountDownLatch(1);
    CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    server
        .stub("Get")
        .reply(
            Map.class,
            request -> {
              entered.countDown();
              cancelled.join();
              throw new AssertionError("too late");
            });
    OpenCall call = Shop.client(server).open("Get").send("{}").halfClose();
    Uninterruptibles.awaitUninterruptibly(entered);
    call.cancel();
    server.verify("Get").cancelled().within(KitContract.LONG).once();
    cancelled.complete(true);

    assertThatThrownBy(server::close).hasMessageContaining("too late");
  }

  @Test
  void anotherExceptionIsAttachedToAFailedVerification() {
    server.stub("Get").reply(Shop.GetRequest.class, request -> Map.of("id", 1 / request.id()));
    Shop.client(server).call("Get", "{}");

    Throwable failure = catchThrowable(server.verify("Get").endedWith(Status.Code.OK)::once);
    assertThat(failure.getSuppressed())
        .singleElement()
        .extracting(Throwable::getCause)
        .isInstanceOf(ArithmeticException.class);
  }

  @Test
  void inProcessADisconnectAndAnOutageAreUnavailable() {
    server.stub("Get").fault(Stubbing.Fault.DISCONNECT);
    server.stub("Cancel").reply("{}");
    assertThat(Shop.client(server).call("Get", "{}").code()).isEqualTo(Status.Code.UNAVAILABLE);

    Outage outage = server.outage();
    assertThat(Shop.client(server).call("Cancel", "{}").code()).isEqualTo(Status.Code.UNAVAILABLE);
    outage.close();
    assertThat(Shop.client(server).call("Cancel", "{}").code()).isEqualTo(Status.Code.OK);
  }
}
