package dev.understudy.server.redis;

import dev.understudy.journal.RecordedCall;
import dev.understudy.stubs.control.ServerControl;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Tells followers of the calls that any replica has written to Redis. */
final class Followers {
  private final Lane lane;
  private final SharedJournal journal;
  private final List<ServerControl.Follower> followers = new CopyOnWriteArrayList<>();
  private long written;

  Followers(Lane lane, SharedJournal journal) {
    this.lane = lane;
    this.journal = journal;
  }

  /** The result does not block. */
  synchronized Runnable add(ServerControl.Follower follower) {
    if (followers.isEmpty()) {
      written = lane.call("since", "+inf").at(0).number();
    }
    followers.add(follower);
    return () -> followers.remove(follower);
  }

  synchronized void poll() {
    if (followers.isEmpty()) {
      return;
    }
    Value news = lane.call("since", written);
    List<RecordedCall> calls = journal.merge(news.at(1).items().stream().map(Value::bytes));
    long missed = news.at(0).number() - written - calls.size();
    written = news.at(0).number();
    for (ServerControl.Follower follower : followers) {
      if (missed > 0) {
        follower.missed(missed);
      }
      calls.forEach(follower::ended);
    }
  }
}
