package io.churnline.job.features;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * A set of texts in the form in which it is stored. It is searched as it lies, so a daily run does
 * not pay for decoding all that a customer has ever had.
 */
final class SortedTexts {
  static final SortedTexts NONE = new SortedTexts(new int[1], new byte[0]);

  // Text i is the UTF-8 from starts[i] up to starts[i + 1].
  private final int[] starts;
  private final byte[] bytes;

  private SortedTexts(int[] starts, byte[] bytes) {
    this.starts = starts;
    this.bytes = bytes;
  }

  static SortedTexts read(DataInput in) throws IOException {
    int[] starts = new int[in.readInt() + 1];
    byte[] lengths = new byte[Integer.BYTES * (starts.length - 1)];
    in.readFully(lengths);
    ByteBuffer.wrap(lengths).asIntBuffer().get(starts, 1, starts.length - 1);
    for (int i = 1; i < starts.length; i++) {
      starts[i] += starts[i - 1];
    }
    byte[] bytes = new byte[starts[starts.length - 1]];
    in.readFully(bytes);
    return new SortedTexts(starts, bytes);
  }

  /**
   * Writes these texts and the others as one set.
   *
   * @param others none of which is among these
   */
  void writeWith(Set<String> others, DataOutput out) throws IOException {
    List<byte[]> added = others.stream().map(SortedTexts::encoded).sorted(Arrays::compare).toList();
    ByteBuffer lengths = ByteBuffer.allocate(Integer.BYTES * (size() + added.size()));
    ByteBuffer texts =
        ByteBuffer.allocate(bytes.length + added.stream().mapToInt(text -> text.length).sum());
    int own = 0;
    for (int other = 0; own < size() || other < added.size(); ) {
      if (other == added.size() || (own < size() && compare(own, added.get(other)) < 0)) {
        int length = starts[own + 1] - starts[own];
        lengths.putInt(length);
        texts.put(bytes, starts[own++], length);
      } else {
        lengths.putInt(added.get(other).length);
        texts.put(added.get(other++));
      }
    }
    out.writeInt(size() + added.size());
    out.write(lengths.array());
    out.write(texts.array());
  }

  int size() {
    return starts.length - 1;
  }

  boolean contains(String text) {
    if (size() == 0) {
      return false;
    }
    byte[] wanted = encoded(text);
    int low = 0;
    int high = size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (compare(middle, wanted) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low < size() && compare(low, wanted) == 0;
  }

  private int compare(int index, byte[] text) {
    return Arrays.compare(bytes, starts[index], starts[index + 1], text, 0, text.length);
  }

  private static byte[] encoded(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
