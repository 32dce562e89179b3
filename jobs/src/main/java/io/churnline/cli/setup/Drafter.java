package io.churnline.cli.setup;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.values.Texts;
import io.churnline.job.ProtectedTraits;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.support.Counts;
import io.churnline.support.Suggestions;
import io.churnline.support.UsageException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds the flags of {@code init} against the input, and completes the draft from it. */
final class Drafter {

  private final PipelineDraft draft;
  private final InputProbe probe;
  private final List<ColumnSample> profiles;
  private final RoleGuesses guesses;
  private final List<String> notes = new ArrayList<>();

  Drafter(PipelineDraft draft, InputProbe probe) {
    this.draft = draft;
    this.probe = probe;
    this.profiles = ColumnSample.of(probe.inspection());
    this.guesses = new RoleGuesses(profiles);
    draft.format.putAll(probe.format());
    if (probe.namedColumns()) {
      notes.add("The input has no header, so its columns are numbered. Rename them in the file.");
    }
  }

  /** What was decided for the user, in sentences. */
  List<String> notes() {
    return notes;
  }

  /** The flags that would probably do, for a command that gave none. */
  String advice() {
    List<String> ways = new ArrayList<>();
    Map<String, String> billing = new BillingGuesses(probe.inspection(), profiles).flags();
    if (!billing.isEmpty()) {
      ways.add(
          billing.entrySet().stream()
              .map(flag -> flag.getKey() + " " + word(flag.getValue()))
              .collect(
                  Collectors.joining(" ", "", " --horizon 30   for churn from billing periods")));
    }
    boolean customersRepeat =
        !guesses.customerIds().isEmpty()
            && guesses.rowIds().stream().noneMatch(guesses.customerIds()::contains);
    List<String> labels = guesses.labels().stream().limit(1).toList();
    List<String> amounts = guesses.amounts().stream().limit(1).toList();
    boolean named =
        Stream.concat(labels.stream(), amounts.stream()).anyMatch(RoleGuesses::namesOutcome);
    boolean events = billing.isEmpty() && !guesses.times().isEmpty() && (customersRepeat || !named);
    if (events) {
      String id = guesses.customerIds().stream().findFirst().map(Drafter::word).orElse("COLUMN");
      String time = word(guesses.times().get(0));
      ways.add("--id " + id + " --time " + time + " --horizon 30   for churn from events");
    }
    // In a log, "status" and "amount" describe an event.
    if (!(events && customersRepeat)
        && (billing.isEmpty()
            || labels.stream().anyMatch(label -> ColumnNames.key(label).contains("churn")))) {
      labels.stream()
          .filter(label -> !named || RoleGuesses.namesOutcome(label))
          .forEach(
              label -> ways.add("--label " + word(label) + "   for churn in a customer table"));
      amounts.stream()
          .filter(target -> !named || RoleGuesses.namesOutcome(target))
          .forEach(target -> ways.add("--target " + word(target) + "   for an amount"));
    }
    return ways.isEmpty()
        ? " The columns are " + String.join(", ", probe.inspection().columnsSeen()) + "."
        : " From the input, likely:\n  " + String.join("\n  ", ways);
  }

  void completeTable() {
    if (draft.label != null) {
      draft.label = column("--label", draft.label, guesses.labels());
      checkLabel(ColumnSample.named("--label", draft.label, profiles));
    } else {
      draft.target = column("--target", draft.target, guesses.amounts());
      if (ColumnSample.named("--target", draft.target, profiles).column.type()
          != ColumnType.NUMBER) {
        throw wrong("--target", draft.target + " does not hold numbers.", guesses.amounts());
      }
    }
    String predicted = draft.label != null ? draft.label : draft.target;
    if (draft.id != null) {
      draft.id = column("--id", draft.id, guesses.rowIds());
      if (draft.id.equals(predicted)) {
        throw wrong("--id", "it cannot also be what is predicted.", guesses.rowIds());
      }
    } else {
      draft.id =
          guesses.rowIds().stream().filter(id -> !id.equals(predicted)).findFirst().orElse(null);
      notes.add(
          draft.id == null
              ? "No column looks like an id, so each row is a customer. --id names one."
              : "Took " + draft.id + " as the id. --id names another.");
    }
    completeIgnored();
  }

  /**
   * @param churnEvent COLUMN=VALUE, or null
   */
  void completeEvents(String churnEvent) {
    if (draft.time != null) {
      draft.time = column("--time", draft.time, guesses.times());
    }
    if (draft.id != null) {
      draft.id = column("--id", draft.id, guesses.customerIds());
    } else if (guesses.customerIds().size() == 1) {
      draft.id = guesses.customerIds().get(0);
      notes.add("Took " + draft.id + " as the customer's id. --id names another.");
    } else {
      throw wrong("--id", "it is needed, to say whose event a record is.", guesses.customerIds());
    }
    if (draft.activeWithin == null) {
      draft.activeWithin = CohortSpec.usualActiveWithin(draft.horizon);
    }
    if (churnEvent != null) {
      draft.event = condition(churnEvent);
    }
    completeIgnored();
  }

  UsageException wrongTime(String problem) {
    return wrong(
        "--time", problem, guesses.times().stream().filter(t -> !t.equals(draft.time)).toList());
  }

  private void completeIgnored() {
    draft.ignore = draft.ignore.stream().map(name -> column("--ignore", name, List.of())).toList();
    List<String> taken = new ArrayList<>(draft.ignore);
    Collections.addAll(taken, draft.id, draft.time, draft.label, draft.target);
    protectLookAlikes(profiles.stream().filter(column -> !taken.contains(column.name())).toList());
  }

  /** Lists under {@code protected} those that look like sex, ethnicity, religion or health. */
  void protectLookAlikes(List<ColumnSample> columns) {
    List<String> found = new ArrayList<>();
    for (ColumnSample column : columns) {
      ProtectedTraits.of(column.column)
          .filter(trait -> draft.protectedColumns.add(column.name()))
          .ifPresent(trait -> found.add(column.name() + " (looks like " + trait + ")"));
    }
    if (!found.isEmpty()) {
      notes.add(
          "Listed as protected: %s. No feature is made from such a column, and the report compares its groups."
              .formatted(String.join(", ", found)));
    }
  }

  private void checkLabel(ColumnSample label) {
    long rows = Counts.total(label.counts());
    long understood = 0;
    long positives = 0;
    for (Map.Entry<Object, Long> value : label.counts().entrySet()) {
      String text = ColumnSample.text(value.getKey());
      understood += Texts.yesOrNo(text) == null ? 0 : value.getValue();
      positives += draft.positive != null && Texts.sameLabel(text, draft.positive) ? 1 : 0;
    }
    String holds = draft.label + " holds " + label.listed() + ".";
    if (draft.positive != null && positives == 0 && probe.inspection().complete()) {
      throw new UsageException(
          "--positive: no row has " + Texts.shown(draft.positive) + ". " + holds);
    }
    if (draft.positive != null && label.counts().size() - positives > 1) {
      notes.add(holds + " All but " + Texts.shown(draft.positive) + " are taken to mean staying.");
    }
    if (draft.positive == null && understood * 10 < rows * 9) {
      if (label.counts().size() <= ColumnSample.VALUES_LISTED) {
        throw new UsageException(
            "--label: " + holds + " Say which means churn with --positive VALUE.");
      }
      throw wrong(
          "--label",
          holds + " A label has two values; for an amount use --target.",
          guesses.labels());
    }
  }

  private String condition(String churnEvent) {
    int equals = churnEvent.indexOf('=');
    if (equals <= 0 || equals == churnEvent.length() - 1) {
      throw new UsageException("--churn-event takes COLUMN=VALUE, such as page=Cancel.");
    }
    String name = column("--churn-event", churnEvent.substring(0, equals), List.of());
    String wanted = churnEvent.substring(equals + 1).strip();
    int index = probe.inspection().indexOf(name);
    List<String> values = index < 0 ? List.of() : profiles.get(index).values();
    String value =
        values.stream().filter(seen -> Texts.sameLabel(seen, wanted)).findFirst().orElse(null);
    if (value == null) {
      notes.add(
          "No record that was looked at has %s = %s. %s"
              .formatted(name, Texts.shown(wanted), Suggestions.forName(wanted, values)));
      value = wanted;
    }
    String column = name.matches("[A-Za-z_]\\w*") && !isSqlWord(name) ? name : Columns.quoted(name);
    return column + " = '" + value.replace("\\", "\\\\").replace("'", "\\'") + "'";
  }

  private static boolean isSqlWord(String name) {
    return name.matches(
        "(?i)true|false|null|not|case|user|current_\\w+|interval|exists|from|select");
  }

  String column(String flag, String name, List<String> likely) {
    String found = probe.find(name);
    if (found == null) {
      String why =
          probe.namedColumns()
              ? " The input has no header: give a column's number, or name them all with --format columns=A,B,..."
              : "";
      String hint = Suggestions.forName(name, probe.inspection().columnsSeen());
      throw wrong(flag, "there is no column " + Texts.shown(name) + "." + why + " " + hint, likely);
    }
    return found;
  }

  private static UsageException wrong(String flag, String problem, List<String> likely) {
    String hint =
        likely.stream().map(name -> flag + " " + word(name)).collect(Collectors.joining(", or "));
    return new UsageException(flag + ": " + problem + (hint.isEmpty() ? "" : "\nLikely: " + hint));
  }

  /** The name as one word of a shell command. */
  private static String word(String name) {
    return name.matches("[\\w.-]+") ? name : "'" + name.replace("'", "'\\''") + "'";
  }
}
