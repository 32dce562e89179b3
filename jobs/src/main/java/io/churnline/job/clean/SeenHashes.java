package io.churnline.job.clean;

/** A set of 128-bit hashes in one array, so that millions of them cost the collector nothing. */
final class SeenHashes {
  private long[] halves = new long[256];
  private int size;

  /** Returns false if it was there already. */
  boolean add(long[] hash) {
    if (size * 3L > halves.length) {
      long[] old = halves;
      halves = new long[2 * old.length];
      size = 0;
      for (int i = 0; i < old.length; i += 2) {
        if (old[i] != 0) {
          add(old[i], old[i + 1]);
        }
      }
    }
    // Zero marks a free place.
    return add(hash[0] | 1, hash[1]);
  }

  private boolean add(long first, long second) {
    int places = halves.length - 2;
    int at = (int) second & places;
    for (; halves[at] != 0; at = (at + 2) & places) {
      if (halves[at] == first && halves[at + 1] == second) {
        return false;
      }
    }
    halves[at] = first;
    halves[at + 1] = second;
    size++;
    return true;
  }
}
