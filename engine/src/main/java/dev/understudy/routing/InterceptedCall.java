package dev.understudy.routing;

import dev.understudy.call.Call;
import dev.understudy.call.ForwardingCall;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.call.RequestLog;

/** A call behind its interceptors. They may change its requests, so it logs those afresh. */
final class InterceptedCall extends ForwardingCall {
  private final RequestLog log;

  InterceptedCall(Call call) {
    super(call);
    this.log = call.requestLog().another();
  }

  @Override
  public RequestLog requestLog() {
    return log;
  }

  @Override
  public void receive(Receiver receiver) {
    super.receive(
        new Receiver() {
          @Override
          public void onMessage(Payload request) {
            if (log.add(request)) {
              receiver.onMessage(request);
            }
          }

          @Override
          public void onEnd() {
            receiver.onEnd();
          }
        });
  }
}
