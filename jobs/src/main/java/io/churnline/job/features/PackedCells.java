package io.churnline.job.features;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/**
 * A list of cells as bytes, so that Spark moves one column where there may be thousands. A cell is
 * null, a Long, Double or String, or a long[]. A change of the form needs a new {@code
 * FeatureSweep.FOLD_FORMAT}.
 */
final class PackedCells {
  private static final byte NULL = 0;
  private static final byte SMALL_COUNT = 1;
  private static final byte COUNT = 2;
  private static final byte NUMBER = 3;
  private static final byte TEXT = 4;
  private static final byte HASHES = 5;

  private ByteBuffer out;

  private PackedCells(int cells) {
    out = ByteBuffer.allocate(Integer.BYTES + (1 + Long.BYTES) * cells).putInt(cells);
  }

  static byte[] pack(List<?> cells) {
    PackedCells packed = new PackedCells(cells.size());
    cells.forEach(packed::add);
    return Arrays.copyOf(packed.out.array(), packed.out.position());
  }

  static Object[] unpack(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    Object[] cells = new Object[in.getInt()];
    Arrays.setAll(cells, i -> next(in));
    return cells;
  }

  private void add(Object cell) {
    if (cell == null) {
      begin(NULL, 0);
    } else if (cell instanceof Double number) {
      begin(NUMBER, Double.BYTES).putDouble(number);
    } else if (cell instanceof Long count && count == count.byteValue()) {
      begin(SMALL_COUNT, 1).put(count.byteValue());
    } else if (cell instanceof Long count) {
      begin(COUNT, Long.BYTES).putLong(count);
    } else if (cell instanceof long[] hashes) {
      begin(HASHES, Integer.BYTES + Long.BYTES * hashes.length).putInt(hashes.length);
      for (long hash : hashes) {
        out.putLong(hash);
      }
    } else {
      byte[] text = ((String) cell).getBytes(StandardCharsets.UTF_8);
      begin(TEXT, Integer.BYTES + text.length).putInt(text.length).put(text);
    }
  }

  private ByteBuffer begin(byte kind, int bytes) {
    if (out.remaining() <= bytes) {
      out = ByteBuffer.allocate(2 * out.capacity() + bytes).put(out.flip());
    }
    return out.put(kind);
  }

  private static Object next(ByteBuffer in) {
    return switch (in.get()) {
      case NULL -> null;
      case SMALL_COUNT -> (Object) (long) in.get();
      case COUNT -> (Object) in.getLong();
      case NUMBER -> (Object) in.getDouble();
      case HASHES -> hashes(in);
      default -> text(in);
    };
  }

  private static long[] hashes(ByteBuffer in) {
    long[] hashes = new long[in.getInt()];
    in.asLongBuffer().get(hashes);
    in.position(in.position() + Long.BYTES * hashes.length);
    return hashes;
  }

  private static String text(ByteBuffer in) {
    byte[] text = new byte[in.getInt()];
    in.get(text);
    return new String(text, StandardCharsets.UTF_8);
  }
}
