package io.churnline.cli.setup;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.Conventions;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.text.MissingHeaderException;
import io.churnline.pipeline.spec.FormatSpec.DecimalMark;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.support.DataException;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;

/** A first look at an input whose columns have no roles yet, which also settles its format. */
final class InputProbe {
  private static final String NO_COLUMN = "(no label yet)";
  private static final int FILES_ASKED = 40;

  private final PipelineDraft probe = new PipelineDraft();
  private final Configuration conf;
  private Inspection inspection;
  private boolean namedColumns;

  InputProbe(PipelineDraft draft, Configuration conf) {
    this.conf = conf;
    probe.name = "probe";
    probe.path = draft.path;
    probe.database = draft.database;
    probe.score = draft.score;
    probe.label = NO_COLUMN;
    probe.format.putAll(draft.format);
    look(Inspection.Depth.QUICK);
    if (!inspection.emptyPaths().isEmpty()) {
      throw new UsageException("No file matches " + inspection.emptyPaths().get(0) + ".");
    }
    nameColumnsIfHeaderless();
    adoptConventions();
    requireReadable();
  }

  /** The format as given, and what some files told that others may not. */
  Map<String, Object> format() {
    return probe.format;
  }

  Inspection inspection() {
    return inspection;
  }

  /** True if the files have no header, so that their columns were numbered. */
  boolean namedColumns() {
    return namedColumns;
  }

  /** The column as the files spell it, or null. Without a header, its number will do. */
  String find(String wanted) {
    if (inspection.spellingOf(wanted).isEmpty() && inspection.mayHide(wanted)) {
      look(Inspection.Depth.WHOLE);
      requireReadable();
    }
    return inspection
        .spellingOf(wanted)
        .or(() -> namedColumns ? inspection.spellingOf("column_" + wanted) : Optional.empty())
        .orElse(null);
  }

  private void look(Inspection.Depth depth) {
    try {
      inspection = new Inspection(probe.pipeline("init"), probe.sourceName(), conf, depth);
    } catch (UsageException e) {
      if (e.getCause() instanceof SettingException fault) {
        throw asFlag(fault);
      }
      throw e;
    }
  }

  /** The only settings that can be wrong in a draft are those of its format and its database. */
  static UsageException asFlag(SettingException fault) {
    String key = fault.key().substring(fault.key().lastIndexOf('.') + 1);
    return new UsageException(
        (fault.key().contains(".format.")
                ? "--format " + key
                : key.equals("url") ? "INPUT" : "--" + key)
            + ": "
            + fault.problem(),
        fault);
  }

  private void nameColumnsIfHeaderless() {
    int columns = 0;
    for (DataException refusal : inspection.refusals()) {
      if (refusal.getCause() instanceof MissingHeaderException missing) {
        columns = Math.max(columns, missing.columns());
      }
    }
    if (columns > 0 && inspection.columnsSeen().isEmpty()) {
      probe.format.put(
          "columns", IntStream.rangeClosed(1, columns).mapToObj(i -> "column_" + i).toList());
      namedColumns = true;
      look(Inspection.Depth.QUICK);
    }
  }

  /** Tomorrow's file may hold only 01/02/2024, so what today's files tell is written down. */
  private void adoptConventions() {
    List<FileLayout> layouts = new ArrayList<>(inspection.layouts().values());
    boolean refused = !inspection.refusals().isEmpty();
    if (refused) {
      inspection.files().stream().limit(FILES_ASKED).forEach(file -> addLayout(file, layouts));
    }
    int before = probe.format.size();
    adopt("date_order", layouts, Conventions::dateOrder);
    adopt(
        "decimal", layouts, c -> refused || c.decimal() == DecimalMark.COMMA ? c.decimal() : null);
    if (refused && probe.format.size() > before) {
      look(Inspection.Depth.QUICK);
    }
  }

  private void addLayout(InputFile file, List<FileLayout> layouts) {
    try {
      layouts.add(Connectors.source(inspection.source(), conf).layout(file));
    } catch (DataException unclear) {
      // Only the files that can be read have a say.
    }
  }

  private void adopt(String key, List<FileLayout> layouts, Function<Conventions, Enum<?>> choice) {
    List<String> told =
        layouts.stream()
            .map(FileLayout::conventions)
            .map(choice)
            .filter(Objects::nonNull)
            .map(Words::lowerCase)
            .distinct()
            .toList();
    if (told.size() == 1) {
      probe.format.putIfAbsent(key, told.get(0));
    }
  }

  private void requireReadable() {
    if (!inspection.refusals().isEmpty()) {
      DataException first = inspection.refusals().get(0);
      String how =
          first.getCause() instanceof BadFileException
              ? " With init, a format setting is given as --format KEY=VALUE."
              : "";
      throw new DataException(first.getMessage() + how, first);
    }
    if (inspection.schema().columns().isEmpty()) {
      Outcomes outcomes = new Outcomes();
      inspection.forEachRow(outcomes::count);
      throw new DataException(
          (probe.path == null ? inspection.source().table() : probe.path)
              + (outcomes.rejected() == 0
                  ? " holds no records."
                  : " cannot be read. " + outcomes.summary()));
    }
  }
}
