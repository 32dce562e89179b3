package io.churnline.job.clean;

import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.pipeline.spec.SourceSpec;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.codec.digest.MurmurHash3;

/**
 * Hashes of 128 bits, which no two different rows will share. Neither the order of the columns nor
 * a column of nulls, added later, changes them. Not for several threads.
 */
final class RowHashes {
  private final int[] byName;
  private final int[] ownColumns;
  private final int[] nameHashes;
  private final int[] keyColumns;
  private ByteBuffer bytes = ByteBuffer.allocate(1024);

  RowHashes(SourceSchema schema, RawSource raw) {
    SourceSpec source = raw.source();
    Set<String> delivery =
        raw.files().values().stream()
            .flatMap(file -> file.layout().partition().deliveryKeys(source).stream())
            .collect(Collectors.toSet());
    List<String> names = schema.columns().stream().map(SourceColumn::name).toList();
    List<String> key = raw.role().identity();
    this.byName = names.stream().sorted().mapToInt(names::indexOf).toArray();
    this.ownColumns =
        Arrays.stream(byName)
            .filter(i -> !delivery.contains(schema.columns().get(i).key()))
            .filter(i -> !ColumnNames.isOfLoader(names.get(i)))
            .toArray();
    this.nameHashes = names.stream().mapToInt(String::hashCode).toArray();
    this.keyColumns = key.stream().mapToInt(names::indexOf).toArray();
  }

  /** Of the time and all values. */
  long[] content(CleanRow row) {
    return content(row, byName);
  }

  /** Of the row as it was written, misfits too, without the columns that tell of its delivery. */
  long[] own(CleanRow row) {
    return withMisfits(row, content(row, ownColumns));
  }

  /** Whether one of the row's own values passes the test. */
  boolean anyOwn(CleanRow row, Predicate<Object> test) {
    return Arrays.stream(ownColumns).anyMatch(column -> test.test(row.typed().values()[column]));
  }

  private long[] content(CleanRow row, int[] columns) {
    bytes.clear();
    put(0, row.typed().time());
    return hash(row, columns);
  }

  /** Equal for two rows if one repeats the other: of the key if they have one, or else of all. */
  long[] identity(CleanRow row, long[] content) {
    Object[] values = row.typed().values();
    if (keyColumns.length > 0 && Arrays.stream(keyColumns).allMatch(i -> values[i] != null)) {
      bytes.clear().put((byte) 1);
      return hash(row, keyColumns);
    }
    return ownColumns.length == byName.length ? withMisfits(row, content) : own(row);
  }

  private long[] withMisfits(CleanRow row, long[] own) {
    if (row.typed().misfits().isEmpty()) {
      return own;
    }
    bytes.clear().putLong(own[0]).putLong(own[1]);
    new TreeMap<>(row.typed().misfits()).forEach((name, text) -> put(name.hashCode(), text));
    return hash(row, new int[0]);
  }

  /** What the row adds to its slice's digest. Its line decides which of two ties is the last. */
  long digest(CleanRow row, long[] content) {
    bytes.clear().putLong(content[0]).putLong(row.raw().line());
    put(0, row.entityId());
    return hash(row, new int[0])[0];
  }

  /** Of the customer and these values alone, wherever the row stands. */
  long of(CleanRow row, int[] columns) {
    bytes.clear();
    put(0, row.entityId());
    return hash(row, columns)[0];
  }

  private long[] hash(CleanRow row, int[] columns) {
    for (int column : columns) {
      put(nameHashes[column], row.typed().values()[column]);
    }
    return MurmurHash3.hash128x64(bytes.array(), 0, bytes.position(), 0);
  }

  private void put(int name, Object value) {
    if (value instanceof String text) {
      byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
      room(encoded.length).putInt(name).putInt(encoded.length).put(encoded);
    } else if (value instanceof Double number) {
      // Adding zero turns -0.0 into 0.0.
      room(0).putInt(name).putDouble(number + 0.0);
    } else if (value instanceof Long number) {
      room(0).putInt(name).putLong(number);
    } else if (value instanceof Instant time) {
      room(0).putInt(name).putLong(time.getEpochSecond()).putInt(time.getNano());
    } else if (value instanceof Boolean truth) {
      room(0).putInt(name).putInt(truth ? 1 : 0);
    }
  }

  private ByteBuffer room(int forText) {
    int needed = forText + 2 * Long.BYTES;
    if (bytes.remaining() < needed) {
      bytes = ByteBuffer.allocate(2 * (bytes.position() + needed)).put(bytes.flip());
    }
    return bytes;
  }
}
