package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.FeatureSet;
import com.google.protobuf.Message;

/**
 * The features that declarations set and inherit. Like every class whose name starts with
 * "Edition", it needs protobuf-java 4, and is loaded only for a file that has an edition.
 */
public final class EditionFeatures {
  private EditionFeatures() {}

  /** What the declaration or anything around it sets. The edition's defaults are not filled in. */
  public static FeatureSet of(Decl decl) {
    FeatureSet own = setOn(decl);
    if (decl instanceof FileDecl) {
      return own;
    }
    FeatureSet inherited =
        of(decl instanceof FieldDecl field && field.oneof != null ? field.oneof : decl.parent());
    return own.getSerializedSize() == 0 ? inherited : inherited.toBuilder().mergeFrom(own).build();
  }

  /** What the declaration itself sets. */
  public static FeatureSet setOn(Decl decl) {
    Message options = decl.options;
    return options == null
        ? FeatureSet.getDefaultInstance()
        : (FeatureSet) options.getField(options.getDescriptorForType().findFieldByName("features"));
  }
}
