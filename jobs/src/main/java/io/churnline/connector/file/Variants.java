package io.churnline.connector.file;

import io.delta.kernel.types.ArrayType;
import io.delta.kernel.types.BinaryType;
import io.delta.kernel.types.DataType;
import io.delta.kernel.types.MapType;
import io.delta.kernel.types.StructField;
import io.delta.kernel.types.StructType;
import io.delta.kernel.types.VariantType;

/** The variant type of Delta and Parquet: any JSON value, stored as two binary fields. */
final class Variants {
  static final String VALUE = "value";
  static final String METADATA = "metadata";

  private static final StructType STORED =
      new StructType().add(VALUE, BinaryType.BINARY).add(METADATA, BinaryType.BINARY);

  private Variants() {}

  /** With the two fields in place of each variant, since Kernel reads only those. */
  static StructType asStored(StructType struct) {
    return new StructType(struct.fields().stream().map(Variants::asStored).toList());
  }

  private static StructField asStored(StructField field) {
    DataType type = field.getDataType();
    if (type instanceof StructType struct) {
      return field.withDataType(asStored(struct));
    } else if (type instanceof ArrayType list) {
      return field.withDataType(new ArrayType(asStored(list.getElementField())));
    } else if (type instanceof MapType map) {
      return field.withDataType(new MapType(map.getKeyField(), asStored(map.getValueField())));
    }
    return type instanceof VariantType ? field.withDataType(STORED) : field;
  }
}
