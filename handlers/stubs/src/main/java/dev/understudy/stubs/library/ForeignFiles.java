package dev.understudy.stubs.library;

import static java.util.Objects.requireNonNull;

import dev.understudy.call.Call;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubStatus;
import dev.understudy.stubs.reading.DataFiles;
import dev.understudy.stubs.reading.Dialect;
import dev.understudy.stubs.reading.Origin;
import dev.understudy.stubs.reading.StubFile;
import dev.understudy.stubs.reading.StubIds;
import dev.understudy.stubs.reading.StubReader;
import dev.understudy.stubs.reading.StubSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The files of one load that are other tools'. Those start with broken stubs, so we do too. */
final class ForeignFiles {
  /** The files that no dialect claims. */
  final List<StubFile> ours = new ArrayList<>();

  private final Map<Dialect, List<StubFile>> claimed = new LinkedHashMap<>();

  ForeignFiles(List<StubFile> files, List<Dialect> dialects) {
    dialects.forEach(dialect -> claimed.put(dialect, new ArrayList<>()));
    for (StubFile file : files) {
      dialects.stream()
          .filter(dialect -> dialect.claims(file))
          .findFirst()
          .map(claimed::get)
          .orElse(ours)
          .add(file);
    }
  }

  List<Stub> read(
      Schema schema,
      Function<Problems, StubReader> readers,
      DataFiles data,
      Map<String, Position> ids,
      Problems problems) {
    List<Stub> stubs = new ArrayList<>();
    claimed.forEach(
        (dialect, files) -> {
          if (files.isEmpty()) {
            return;
          }
          Map<String, Origin> origins = new HashMap<>();
          files.forEach(file -> origins.put(file.source().name(), data.originOf(file)));
          Set<Position> read = new LinkedHashSet<>();
          for (StubSource source : dialect.stubs(files, schema, problems)) {
            Position place = source.body().position();
            String id = StubIds.ofPlace(place, ids);
            Problems own = new Problems();
            Stub stub =
                readers
                    .apply(own)
                    .read(
                        source,
                        id,
                        new StubStatus(Call.SHARED_SCOPE),
                        null,
                        requireNonNull(origins.get(place.file())));
            if (stub == null || own.hasErrors()) {
              own.errors().forEach(error -> Dialect.leaveOut(dialect.title(), error, problems));
            } else {
              problems.addRemarksOf(own);
              ids.put(id, place);
              read.add(place);
              stubs.add(stub);
            }
          }
          if (!read.isEmpty()) {
            List<String> names = read.stream().map(Position::file).distinct().toList();
            problems.note(
                Position.of(""),
                "found "
                    + Words.count(read.size(), dialect.title() + " stub")
                    + " in "
                    + (names.size() == 1 ? names.get(0) : Words.count(names.size(), "file")));
          }
        });
    return stubs;
  }
}
