package io.churnline.ingest;

import io.churnline.job.JobContext;
import io.churnline.lake.Snapshot;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.SettingException;
import io.churnline.pipeline.Source;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * How a source's files differ from what {@code raw} holds.
 *
 * @param toRead files that are new, changed or forced
 * @param gone the ids of ingested files that the source no longer has
 */
record IngestPlan(List<SourceFile> toRead, List<String> gone) {

  static IngestPlan of(JobContext context, String name, Snapshot<Stamps.RawFile> raw) {
    Source source = context.pipeline().sources().get(name);
    List<SourceFile> listed = SourceFile.listAll(source, context.lake().configuration());
    if (!source.keepsRemovedFiles() || raw.stamps().isEmpty()) {
      requireFiles(listed, false, "sources." + name + ".path", source.path());
      requireFiles(listed, true, "sources." + name + ".score", source.score());
    }
    String reading = Fingerprints.reading(source);
    List<SourceFile> toRead = new ArrayList<>();
    Set<String> gone = new TreeSet<>(raw.stamps().keySet());
    for (SourceFile file : listed) {
      gone.remove(file.id());
      LocalDate date = file.file().date();
      Stamps.RawFile known = raw.stamps().get(file.id());
      boolean due = date == null || !date.isAfter(context.dates().to());
      boolean forced = context.force() && (date == null || context.dates().contains(date));
      boolean current =
          known != null
              && known.version().equals(file.file().version())
              && known.reading().equals(reading);
      if (due && (forced || !current)) {
        toRead.add(file);
      }
    }
    return new IngestPlan(toRead, List.copyOf(gone));
  }

  private static void requireFiles(
      List<SourceFile> listed, boolean scoring, String key, String path) {
    if (path != null && listed.stream().noneMatch(file -> file.scoring() == scoring)) {
      throw new SettingException(key, "there is no file at " + path);
    }
  }
}
