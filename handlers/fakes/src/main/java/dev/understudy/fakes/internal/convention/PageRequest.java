package dev.understudy.fakes.internal.convention;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields with which a request asks for one page of a list. Each is null if it has none. */
public record PageRequest(
    @Nullable NestedField token,
    @Nullable NestedField size,
    @Nullable NestedField offset,
    @Nullable NestedField number) {

  public static PageRequest of(Descriptor request) {
    return of(request, FieldDescriptor::getName);
  }

  /** The same, where fields may go by other names. */
  public static PageRequest of(Descriptor request, Function<FieldDescriptor, String> naming) {
    return new PageRequest(
        find(
            request,
            naming,
            Kinds::isToken,
            "page_token cursor next_token next_page_token page_cursor next_cursor continuation_token pagination_token"),
        find(
            request,
            naming,
            Kinds::isInteger,
            "page_size limit max_results per_page max_items take maximum_page_size max_page_size"),
        find(request, naming, Kinds::isInteger, "offset skip"),
        find(request, naming, Kinds::isInteger, "page page_number page_num page_no"));
  }

  /** A message and those inside it that hold paging fields, such as {@code pagination}. */
  public static List<NestedField> fieldsOf(Descriptor type) {
    List<NestedField> paths = new ArrayList<>();
    for (FieldDescriptor field : type.getFields()) {
      paths.add(NestedField.of(field));
      if (groupsPaging(field)) {
        field
            .getMessageType()
            .getFields()
            .forEach(inner -> paths.add(NestedField.of(field, inner)));
      }
    }
    return paths;
  }

  /** Whether a field is a message that gathers the paging fields of a request or a reply. */
  public static boolean groupsPaging(FieldDescriptor field) {
    return Kinds.isMessage(field)
        && Identifiers.of(field.getMessageType())
            .matches("pag(ination|ing).*|page_(info|request|response|params|options|meta.*)");
  }

  /** Those of the four fields that the request has. */
  public List<NestedField> fields() {
    return Stream.of(token, size, offset, number).filter(Objects::nonNull).toList();
  }

  public String tokenIn(Message request) {
    Object given = token == null ? "" : token.get(request);
    return given instanceof ByteString bytes ? bytes.toStringUtf8() : (String) given;
  }

  /** The page size asked for, or 0. */
  public long sizeIn(Message request) {
    return read(size, request);
  }

  /** How many items the request passes over by offset or by page number, which counts from 1. */
  public long skippedIn(Message request, long pageSize) {
    return Math.max(0, read(offset, request)) + Math.max(0, read(number, request) - 1) * pageSize;
  }

  /** Cut to the range of an int, so that sums and products of these cannot overflow. */
  private static long read(@Nullable NestedField path, Message request) {
    long value = path == null ? 0 : ((Number) path.get(request)).longValue();
    return Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, value));
  }

  private static @Nullable NestedField find(
      Descriptor type,
      Function<FieldDescriptor, String> naming,
      Predicate<FieldDescriptor> fits,
      String names) {
    List<String> wanted = List.of(names.split(" ", -1));
    for (NestedField path : fieldsOf(type)) {
      FieldDescriptor plain = Kinds.unwrapped(path.last());
      if (!path.last().isRepeated()
          && fits.test(plain)
          && wanted.contains(String.join("_", Identifiers.words(naming.apply(path.last()))))) {
        return plain.equals(path.last()) ? path : path.then(plain);
      }
    }
    return null;
  }
}
