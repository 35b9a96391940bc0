package dev.understudy.server.released;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;

/** All that a Redis holds, as the commands that restore it, quoted as redis-cli reads them. */
final class RedisDump {
  private static final Pattern WORD = Pattern.compile("\"((?:[^\"\\\\]++|\\\\.)*+)\"");
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:x(..)|(.))");

  private RedisDump() {}

  /** Keys that would expire are written without their expiry. */
  static List<String> of(String url) {
    List<String> lines = new ArrayList<>();
    try (Jedis redis = new Jedis(URI.create(url))) {
      for (String name : new TreeSet<>(redis.keys("*"))) {
        byte[] key = name.getBytes(ISO_8859_1);
        Set<String> commands = new TreeSet<>();
        switch (redis.type(key)) {
          case "string" -> commands.add(line("SET", key, redis.get(key)));
          case "hash" ->
              redis.hgetAll(key).forEach((k, v) -> commands.add(line("HSET", key, k, v)));
          case "set" -> redis.smembers(key).forEach(v -> commands.add(line("SADD", key, v)));
          case "zset" -> {
            for (var member : redis.zrangeWithScores(key, 0, -1)) {
              byte[] score = Long.toString((long) member.getScore()).getBytes(ISO_8859_1);
              commands.add(line("ZADD", key, score, member.getBinaryElement()));
            }
          }
          default -> throw new AssertionError(name + " is a " + redis.type(key));
        }
        lines.addAll(commands);
      }
    }
    return lines;
  }

  static void restore(List<String> lines, String url) {
    try (Jedis redis = new Jedis(URI.create(url))) {
      for (String line : lines) {
        redis.sendCommand(
            Protocol.Command.valueOf(line.substring(0, line.indexOf(' '))),
            WORD.matcher(line)
                .results()
                .map(word -> unquote(word.group(1)))
                .toArray(byte[][]::new));
      }
    }
  }

  private static String line(String command, byte[]... words) {
    return command + " " + Stream.of(words).map(RedisDump::quote).collect(joining(" "));
  }

  private static String quote(byte[] word) {
    StringBuilder text = new StringBuilder("\"");
    for (byte b : word) {
      if (b < ' ' || b > '~') {
        text.append(String.format("\\x%02x", b));
      } else {
        text.append(b == '"' || b == '\\' ? "\\" : "").append((char) b);
      }
    }
    return text.append('"').toString();
  }

  private static byte[] unquote(String word) {
    return ESCAPE
        .matcher(word)
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    escape.group(1) == null
                        ? escape.group(2)
                        : Character.toString(Integer.parseInt(escape.group(1), 16))))
        .getBytes(ISO_8859_1);
  }
}
