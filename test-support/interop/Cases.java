import io.grpc.testing.integration.TestServiceClient;

/** Runs grpc-java's interop client on a port of 127.0.0.1, once for each case: {@code PORT CASE...}. */
public final class Cases {
  public static void main(String[] args) {
    for (int i = 1; i < args.length; i++) {
      String outcome = "passed";
      try {
        TestServiceClient.main(
            new String[] {
              "--server_host=127.0.0.1",
              "--server_port=" + args[0],
              "--use_tls=false",
              "--test_case=" + args[i]
            });
      } catch (Exception | Error e) {
        e.printStackTrace();
        outcome = e.toString().replaceAll("\\s+", " ");
      }
      System.out.println("result " + args[i] + " " + outcome);
    }
    System.exit(0);
  }
}
