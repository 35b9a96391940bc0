package dev.understudy.schema.internal.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.DescriptorProtos.SourceCodeInfo;
import com.google.protobuf.DescriptorProtos.SourceCodeInfo.Location;
import com.google.protobuf.Message;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.UnsafeByteOperations;
import com.google.protobuf.WireFormat;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.Docs;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.ServiceDecl;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Moves the comments of a file's declarations into its source info.
 *
 * <p>The locations are kept encoded, as unknown fields, and are the same on the wire. As objects
 * they would be a quarter of all that a large schema holds, and they are seldom read.
 */
final class SourceInfo {
  private final UnknownFieldSet.Field.Builder locations = UnknownFieldSet.Field.newBuilder();
  private final int[] path = new int[2 * (Outliner.MAX_MESSAGE_DEPTH + 2)];
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
  private final CodedOutputStream out = CodedOutputStream.newInstance(bytes, 512);
  private int depth;
  private boolean isEmpty = true;

  private SourceInfo() {}

  static void gather(FileDecl file) {
    SourceInfo info = new SourceInfo();
    info.visit(FileDescriptorProto.MESSAGE_TYPE_FIELD_NUMBER, file.messages);
    info.visit(FileDescriptorProto.ENUM_TYPE_FIELD_NUMBER, file.enums);
    info.visit(FileDescriptorProto.SERVICE_FIELD_NUMBER, file.services);
    info.visit(FileDescriptorProto.EXTENSION_FIELD_NUMBER, file.extensions);
    if (!info.isEmpty) {
      UnknownFieldSet encoded =
          UnknownFieldSet.newBuilder()
              .addField(SourceCodeInfo.LOCATION_FIELD_NUMBER, info.locations.build())
              .build();
      // Through the interface, as the class's own method differs between protobuf releases.
      Message.Builder holder = SourceCodeInfo.newBuilder();
      file.sourceInfo = (SourceCodeInfo) holder.setUnknownFields(encoded).build();
    }
  }

  /** Visits the declarations that will be one repeated field of the descriptor. */
  private void visit(int fieldNumber, List<? extends Decl> decls) {
    for (int i = 0; i < decls.size(); i++) {
      path[depth++] = fieldNumber;
      path[depth++] = i;
      visit(decls.get(i));
      depth -= 2;
    }
  }

  private void visit(Decl decl) {
    if (decl.docs != null) {
      add(decl.docs);
      decl.docs = null;
    }
    if (decl instanceof MessageDecl message) {
      visit(DescriptorProto.FIELD_FIELD_NUMBER, message.fields);
      visit(DescriptorProto.ONEOF_DECL_FIELD_NUMBER, message.oneofs);
      visit(DescriptorProto.NESTED_TYPE_FIELD_NUMBER, message.messages);
      visit(DescriptorProto.ENUM_TYPE_FIELD_NUMBER, message.enums);
      visit(DescriptorProto.EXTENSION_FIELD_NUMBER, message.extensions);
    } else if (decl instanceof EnumDecl type) {
      visit(EnumDescriptorProto.VALUE_FIELD_NUMBER, type.values);
    } else if (decl instanceof ServiceDecl service) {
      visit(ServiceDescriptorProto.METHOD_FIELD_NUMBER, service.methods);
    }
  }

  /** Encoded by hand, as building a message for each is a large part of loading. */
  private void add(Docs docs) {
    int line = docs.first().line() - 1;
    int column = docs.first().column() - 1;
    int lastLine = docs.last().line() - 1;
    int[] span =
        lastLine == line
            ? new int[] {line, column, docs.last().column()}
            : new int[] {line, column, lastLine, docs.last().column()};
    try {
      writePacked(Location.PATH_FIELD_NUMBER, path, depth);
      writePacked(Location.SPAN_FIELD_NUMBER, span, span.length);
      writeComment(Location.LEADING_COMMENTS_FIELD_NUMBER, docs.leading());
      writeComment(Location.TRAILING_COMMENTS_FIELD_NUMBER, docs.trailing());
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    locations.addLengthDelimited(UnsafeByteOperations.unsafeWrap(bytes.toByteArray()));
    bytes.reset();
    isEmpty = false;
  }

  private void writePacked(int fieldNumber, int[] numbers, int count) throws IOException {
    int size = 0;
    for (int i = 0; i < count; i++) {
      size += CodedOutputStream.computeInt32SizeNoTag(numbers[i]);
    }
    out.writeTag(fieldNumber, WireFormat.WIRETYPE_LENGTH_DELIMITED);
    out.writeUInt32NoTag(size);
    for (int i = 0; i < count; i++) {
      out.writeInt32NoTag(numbers[i]);
    }
  }

  private void writeComment(int fieldNumber, @Nullable String comment) throws IOException {
    if (comment != null) {
      out.writeByteArray(fieldNumber, comment.getBytes(UTF_8));
    }
  }
}
