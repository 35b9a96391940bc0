package dev.understudy.bench.load;

import com.google.common.util.concurrent.Futures;
import dev.understudy.bench.load.generated.ListNotesRequest;
import dev.understudy.bench.load.generated.ListNotesResponse;
import dev.understudy.bench.load.generated.Note;
import dev.understudy.bench.load.generated.NotesGrpc;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** A page of 20 records from the middle of a CRUD table. */
final class Pages {
  private static final int SIZE = 20;
  private static final int BATCH = 500;

  private Pages() {}

  static Side among(int records) {
    Work empty =
        new Work(
            "Notes/ListNotes",
            ListNotesRequest.getDefaultInstance(),
            List.of(ListNotesResponse.getDefaultInstance()));
    return Sides.understudy(
            String.format(Locale.ROOT, "a page among %,d", records), empty, "--crud")
        .preparedBy(server -> fill(server, records));
  }

  private static void fill(Running server, int records) {
    NotesGrpc.NotesFutureStub notes = NotesGrpc.newFutureStub(server.channel);
    for (int first = 1; first <= records; first += BATCH) {
      Futures.getUnchecked(
          Futures.allAsList(
              IntStream.range(first, first + BATCH)
                  .mapToObj(
                      id ->
                          notes.createNote(
                              Note.newBuilder()
                                  .setId(id)
                                  .setTitle("A note")
                                  .addTags("new")
                                  .build()))
                  .toList()));
    }
    NotesGrpc.NotesBlockingStub lister = NotesGrpc.newBlockingStub(server.channel);
    ListNotesRequest.Builder request = ListNotesRequest.newBuilder().setPageSize(BATCH);
    for (int passed = 0; passed < records / 2; passed += BATCH) {
      request.setPageToken(lister.listNotes(request.build()).getNextPageToken());
    }
    ListNotesResponse page = lister.listNotes(request.setPageSize(SIZE).build());
    if (page.getNotesCount() != SIZE || page.getTotalSize() != records) {
      throw new IllegalStateException("records are missing: " + page);
    }
    server.work = new Work("Notes/ListNotes", request.build(), List.of(page));
  }
}
