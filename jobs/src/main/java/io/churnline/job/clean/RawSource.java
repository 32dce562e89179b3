package io.churnline.job.clean;

import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * What a task needs in order to interpret one source's raw records.
 *
 * @param files by file id
 */
record RawSource(Pipeline pipeline, String name, Map<String, Stamps.RawFile> files)
    implements Serializable {

  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final Pattern FULL_LOAD = Pattern.compile("(^|/)LOAD\\p{XDigit}{8}[^/]*$");

  SourceSpec source() {
    return pipeline.source(name);
  }

  SourceRole role() {
    return pipeline.role(name);
  }

  /** The slice of a record of this file, given the day that its time falls on, if it has one. */
  String sliceOf(String fileId, LocalDate day) {
    if (role().has(Trait.SNAPSHOTS)) {
      return CleanSlices.ofTable(files.get(fileId).scoring(), files.get(fileId).date());
    }
    if (!source().dated()) {
      return CleanSlices.UNDATED;
    }
    return day == null || day.getYear() > 9999 || day.getYear() < 1700
        ? CleanSlices.timeless(fileId)
        : day.toString();
  }

  boolean isChangeLog() {
    return !Boolean.FALSE.equals(source().format().changeLog())
        && files.values().stream().anyMatch(file -> Boolean.TRUE.equals(file.layout().changeLog()));
  }

  /**
   * By file id, its place in the order in which files were written: a change log's full load first,
   * then by the day in the name, then by name, with part_2 before part_10.
   */
  Map<String, Integer> ranks() {
    boolean changes = isChangeLog();
    Comparator<Stamps.RawFile> written =
        Comparator.<Stamps.RawFile, Boolean>comparing(file -> changes && !isFullLoad(file))
            .thenComparing(
                Stamps.RawFile::namedDay, Comparator.nullsFirst(Comparator.naturalOrder()))
            .thenComparing(
                file ->
                    DIGITS
                        .matcher(file.name())
                        .replaceAll(number -> StringUtils.leftPad(number.group(), 24, '0')))
            .thenComparing(Stamps.RawFile::name);
    Map<String, Integer> ranks = new HashMap<>();
    files.entrySet().stream()
        .sorted(
            Map.Entry.<String, Stamps.RawFile>comparingByValue(written)
                .thenComparing(Map.Entry::getKey))
        .forEachOrdered(file -> ranks.put(file.getKey(), ranks.size()));
    return ranks;
  }

  private static boolean isFullLoad(Stamps.RawFile file) {
    return !Boolean.TRUE.equals(file.layout().changeLog()) || FULL_LOAD.matcher(file.name()).find();
  }

  RawSource only(Set<String> fileIds) {
    Map<String, Stamps.RawFile> kept = new HashMap<>(files);
    kept.keySet().retainAll(fileIds);
    return new RawSource(pipeline, name, kept);
  }

  /** For each file that was delivered before under another name, that name. */
  Map<String, String> copies() {
    Map<String, String> firstNames = new HashMap<>();
    Map<String, String> copies = new HashMap<>();
    files.entrySet().stream()
        .filter(file -> !file.getValue().input().isPart())
        .sorted(Comparator.comparing(file -> file.getValue().name()))
        .forEach(
            entry -> {
              Stamps.RawFile file = entry.getValue();
              // Where the name dates the records, the same content on another date is new,
              // as it is under folders that give it other values.
              LocalDate date = source().time() == null ? file.date() : null;
              Map<String, String> folders = file.layout().partition().values();
              folders.keySet().removeAll(file.layout().partition().deliveryKeys(source()));
              String content = file.digest() + file.scoring() + date + folders;
              String first = firstNames.putIfAbsent(content, file.name());
              if (first != null) {
                copies.put(entry.getKey(), first);
              }
            });
    return copies;
  }
}
