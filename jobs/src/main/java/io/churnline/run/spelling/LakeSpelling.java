package io.churnline.run.spelling;

import io.churnline.connector.schema.SourceColumn;
import io.churnline.job.monitor.StoredLists;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Lake;
import io.churnline.lake.SettingsHistory;
import io.churnline.lake.table.DamagedLakeException;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.support.Json;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A pipeline file, spelt as its lake was built.
 *
 * <p>Fingerprints hash settings as they are written, and columns and features are named as the
 * pipeline spells them. So where a file says {@code id: user_id} and the lake was built with {@code
 * id: userId}, the jobs are given {@code userId}, and find nothing to do.
 */
public final class LakeSpelling {
  private final Lake lake;
  private final SettingsHistory history;
  private final Map<String, List<String>> cleanColumns = new HashMap<>();
  private final Optional<Respelling> respelling;
  private final Pipeline pipeline;
  private boolean noted;

  /**
   * Writes nothing. It reads one small file, or two if the pipeline is respelt, or more on the day
   * of an edit.
   */
  public LakeSpelling(Pipeline file, Lake lake) {
    this.lake = lake;
    history = SettingsHistory.of(lake);
    boolean unedited = history.files().indexOf(StoredLists.settingsFile(file)) == 0;
    respelling = unedited ? Optional.empty() : nearest(file);
    pipeline = withBlockedInOrder(respelling.map(Respelling::pipeline).orElse(file));
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  /** The file's own key for a setting of {@link #pipeline}. */
  public String keyInFile(String key) {
    return respelling.map(each -> each.keyInFile(key)).orElse(key);
  }

  /** Before anything is built with these settings: later files are held against them. */
  public synchronized void note() {
    if (!noted) {
      List<String> blocked = blocked(pipeline);
      List<String> sorted = sorted(blocked);
      history.add(
          lake,
          StoredLists.storeSettings(lake, pipeline),
          blocked.stream().map(id -> Collections.binarySearch(sorted, id)).toList());
      noted = true;
    }
  }

  // Earlier settings count too, so that undoing an edit brings their model back.
  private Optional<Respelling> nearest(Pipeline file) {
    Respelling nearest = null;
    for (String name : history.files()) {
      Optional<Pipeline> built = lake.settings().read(name).flatMap(SettingsTree::stored);
      if (built.isPresent()) {
        Respelling next = new Respelling(file, built.get(), this::columnsOf);
        if (nearest == null || next.differences() < nearest.differences()) {
          nearest = next;
        }
        if (nearest.differences() == 0) {
          break;
        }
      }
    }
    return Optional.ofNullable(nearest);
  }

  private List<String> columnsOf(String source) {
    return cleanColumns.computeIfAbsent(source, this::readColumns);
  }

  private List<String> readColumns(String source) {
    try {
      return lake.clean(source).snapshot().note(CleanSchema.class).stream()
          .flatMap(note -> note.schema().columns().stream())
          .map(SourceColumn::name)
          .toList();
    } catch (DamagedLakeException e) {
      return List.of(); // A command that needs the table says so, and restore must still start.
    }
  }

  // Any order of the file's own ids means the same, and this one is the lake's if they are.
  private Pipeline withBlockedInOrder(Pipeline respelt) {
    List<String> sorted = sorted(blocked(respelt));
    if (sorted.isEmpty() || sorted.size() != Set.copyOf(history.blockedOrder()).size()) {
      return respelt;
    }
    SettingsTree settings = new SettingsTree(respelt);
    settings.set(
        "cohort.block_list.ids",
        Json.MAPPER.valueToTree(history.blockedOrder().stream().map(sorted::get).toList()));
    return settings.pipeline();
  }

  private static List<String> blocked(Pipeline pipeline) {
    CohortSpec.BlockList list = pipeline.cohort().blockList();
    return list == null ? List.of() : list.ids();
  }

  private static List<String> sorted(List<String> ids) {
    return ids.stream().distinct().sorted().toList();
  }
}
