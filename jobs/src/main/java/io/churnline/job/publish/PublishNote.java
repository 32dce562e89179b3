package io.churnline.job.publish;

import io.churnline.connector.spi.ListHead;
import io.churnline.lake.Lake;
import io.churnline.lake.Registry;
import io.churnline.support.Json;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What a lake knows of one place that it has published to: a file in {@code published}.
 *
 * @param from fingerprint of the list; null while it is being delivered, or after that has failed
 * @param lake where the lake was, which tells a copy of it from itself; null in older notes
 * @param heads those of the last few lists that went there, the newest last; null in older notes
 */
record PublishNote(
    String place, LocalDate date, String from, long rows, String lake, List<ListHead> heads) {
  // Enough for a few jobs that publish at once, of which any may be the last to finish.
  private static final int HEADS_KEPT = 4;

  /** By the name of their files, also for places that the pipeline no longer names. */
  static Map<String, PublishNote> all(Lake lake) {
    Map<String, PublishNote> notes = new TreeMap<>();
    for (String name : lake.published().names()) {
      read(lake, name).ifPresent(note -> notes.put(name, note));
    }
    return notes;
  }

  static Optional<PublishNote> read(Lake lake, String name) {
    return lake.published().read(name).map(json -> Json.read(json, PublishNote.class));
  }

  static List<ListHead> headsWith(Optional<PublishNote> note, Optional<ListHead> newest) {
    List<ListHead> heads = new ArrayList<>(note.map(PublishNote::heads).orElse(List.of()));
    newest.ifPresent(
        head -> {
          heads.remove(head);
          heads.add(head);
        });
    return heads.subList(Math.max(0, heads.size() - HEADS_KEPT), heads.size());
  }

  /** Whether a place with this head holds a list that the note is of. */
  boolean vouchesFor(ListHead head, Registry registry) {
    if (heads != null) {
      return heads.stream().anyMatch(head::isOf);
    }
    return (from == null ? !head.date().isAfter(date) : head.date().equals(date))
        && (head.modelId() == null || registry.history().trainingOf(head.modelId()).isPresent());
  }

  /** Whether the place has the whole of the list that went there last. */
  boolean isWholeIn(ListHead head, boolean table) {
    return heads != null
        ? !heads.isEmpty() && heads.get(heads.size() - 1).equals(head)
        : table ? head.size() == rows : head.rows().isEmpty() == (rows == 0);
  }
}
