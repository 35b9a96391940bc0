package dev.understudy.schema.internal.descriptor;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.SourceCodeInfo;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.Docs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Collects the comments of declarations as they are written into a descriptor. */
final class SourceInfo {
  private final SourceCodeInfo.Builder info = SourceCodeInfo.newBuilder();
  private int[] path = new int[8];
  private int depth;

  /** Converts the declarations of one repeated field of the descriptor being written. */
  <D extends Decl, P> List<P> map(int fieldNumber, List<D> decls, Function<D, P> convert) {
    if (decls.isEmpty()) {
      return List.of();
    }
    if (depth == path.length) {
      path = Arrays.copyOf(path, depth * 2);
    }
    path[depth] = fieldNumber;
    depth += 2;
    List<P> protos = new ArrayList<>(decls.size());
    for (D decl : decls) {
      path[depth - 1] = protos.size();
      if (decl.docs != null) {
        add(decl.docs);
      }
      protos.add(convert.apply(decl));
    }
    depth -= 2;
    return protos;
  }

  private void add(Docs docs) {
    SourceCodeInfo.Location.Builder location = SourceCodeInfo.Location.newBuilder();
    for (int i = 0; i < depth; i++) {
      location.addPath(path[i]);
    }
    location.addSpan(docs.first().line() - 1).addSpan(docs.first().column() - 1);
    if (docs.last().line() != docs.first().line()) {
      location.addSpan(docs.last().line() - 1);
    }
    location.addSpan(docs.last().column());
    if (docs.leading() != null) {
      location.setLeadingComments(docs.leading());
    }
    if (docs.trailing() != null) {
      location.setTrailingComments(docs.trailing());
    }
    info.addLocation(location);
  }

  void addTo(FileDescriptorProto.Builder file) {
    if (info.getLocationCount() > 0) {
      file.setSourceCodeInfo(info);
    }
  }
}
