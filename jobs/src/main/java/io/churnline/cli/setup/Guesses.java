package io.churnline.cli.setup;

import io.churnline.connector.schema.NamedZone;
import io.churnline.connector.schema.TimeGuess;
import io.churnline.connector.values.Texts;
import io.churnline.job.features.plan.Spend;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.FeaturesSpec;
import io.churnline.pipeline.spec.FormatSpec.TimeUnit;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** The guesses about one source that change a number, each with the setting that settles it. */
final class Guesses {
  private final Pipeline pipeline;
  private final SourceSpec source;
  private final Inspection inspection;
  private final List<ColumnSample> profiles;
  private final long zeroIds;
  // The first example for each column and unit, and for each column that names no zone.
  private final Map<List<Object>, TimeGuess> units = new LinkedHashMap<>();
  private final Map<String, TimeGuess> zones = new LinkedHashMap<>();

  Guesses(Pipeline pipeline, Inspection inspection, List<ColumnSample> profiles) {
    this.pipeline = pipeline;
    this.source = inspection.source();
    this.inspection = inspection;
    this.profiles = profiles;
    zeroIds =
        inspection.guess(
            guess -> {
              if (guess.unit() != null) {
                units.putIfAbsent(List.of(guess.column(), guess.unit()), guess);
              }
              if (guess.zone() != null) {
                zones.putIfAbsent(guess.column(), guess);
              }
            });
  }

  /** A sentence for each. */
  List<String> notes() {
    List<String> notes = new ArrayList<>();
    units.values().forEach(guess -> notes.add(unitNote(guess)));
    Map<String, List<String>> columnsByNote = new LinkedHashMap<>();
    for (TimeGuess guess : zones.values()) {
      String column = Texts.shown(guess.column());
      columnsByNote.computeIfAbsent(zoneNote(guess), note -> new ArrayList<>()).add(column);
    }
    columnsByNote.forEach(
        (note, all) -> notes.add("The times of " + String.join(", ", all) + note));
    spend().map(this::spendNote).ifPresent(notes::add);
    zeroNote().ifPresent(notes::add);
    return notes;
  }

  /** The settings under {@code format} that hold the time column to what was guessed. */
  Map<String, Object> format() {
    Map<String, Object> format = new LinkedHashMap<>();
    List<TimeUnit> told =
        units.values().stream()
            .filter(guess -> guess.column().equals(source.time()) && countsDays(guess.unit()))
            .map(TimeGuess::unit)
            .toList();
    // The setting is for all dates of five digits, so it is written only where they agree.
    if (told.size() == 1
        && units.values().stream()
            .allMatch(guess -> !countsDays(guess.unit()) || guess.unit() == told.get(0))) {
      format.put("time_unit", Words.lowerCase(told.get(0)));
    }
    if (zones.containsKey(source.time()) && NamedZone.in(source.time()) != null) {
      format.put("timezone", zones.get(source.time()).zone().getId());
    }
    return format;
  }

  /** Empty unless automatic features would multiply two columns. */
  Optional<Spend> spend() {
    if (!pipeline.features().auto() || !inspection.role().has(Trait.ADDS_UP)) {
      return Optional.empty();
    }
    Map<String, Long> numbers =
        profiles.stream()
            .filter(ColumnSample::holdsNumbers)
            .collect(Collectors.toMap(ColumnSample::name, ColumnSample::filled));
    return Spend.of(pipeline.features(), numbers, source.ignore());
  }

  private String unitNote(TimeGuess guess) {
    String unit =
        guess.unit() == TimeUnit.SPREADSHEET
            ? "a spreadsheet's days since 1900"
            : Words.lowerCase(guess.unit()) + " since 1970";
    String other =
        guess.unit() == TimeUnit.DAYS
            ? " If they are a spreadsheet's, set format.time_unit: spreadsheet."
            : " If they count from 1970, set format.time_unit: days.";
    return String.format(
        "The numbers of %s are read as %s: %s is %s.%s",
        Texts.shown(guess.column()),
        unit,
        guess.text(),
        LocalDate.ofInstant(guess.time(), pipeline.timezone()),
        countsDays(guess.unit()) && guess.unit() != source.format().timeUnit() ? other : "");
  }

  private String zoneNote(TimeGuess guess) {
    ZoneId zone = guess.zone();
    if (zone.equals(source.format().timezone())) {
      return " are read in " + zone + ", as format.timezone says.";
    }
    if (zone.equals(NamedZone.in(guess.column()))) {
      String hint =
          guess.column().equals(source.time()) ? " format.timezone sets another zone." : "";
      return " are read in " + zone + ", as the name says." + hint;
    }
    return " name no zone, and are read in the pipeline's, %s. format.timezone sets another."
        .formatted(zone);
  }

  private String spendNote(Spend spend) {
    FeaturesSpec settings = pipeline.features();
    boolean set = settings.price() != null && settings.quantity() != null;
    String end = set ? "." : ". features.quantity and features.price name other columns.";
    return "Spend is %s times %s%s"
        .formatted(Texts.shown(spend.quantity()), Texts.shown(spend.price()), end);
  }

  private Optional<String> zeroNote() {
    int id = source.id() == null ? -1 : inspection.indexOf(source.id());
    if (id < 0 || zeroIds == 0) {
      return Optional.empty();
    }
    return Optional.of(
        profiles.get(id).column.zeroIsNobody() != null
            ? "The id 0 is taken to mean no customer. With format.missing set, it is a customer."
            : "The id 0 is taken as a customer. If it means none, the source's filter can leave it out.");
  }

  private static boolean countsDays(TimeUnit unit) {
    return unit == TimeUnit.DAYS || unit == TimeUnit.SPREADSHEET;
  }
}
