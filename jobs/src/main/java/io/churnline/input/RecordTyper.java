package io.churnline.input;

import io.churnline.input.Fields.Field;
import io.churnline.input.values.Numbers;
import io.churnline.input.values.Texts;
import io.churnline.pipeline.ColumnType;
import io.churnline.pipeline.Format.DateOrder;
import io.churnline.pipeline.Format.DecimalMark;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.SettingException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Turns the records of one file into typed values. Not for several threads. */
public final class RecordTyper {
  public static final String NO_ID = "no customer id";

  private static final Pattern UNKNOWN_LABEL = Pattern.compile("(?i)\\?+|unknown|tbd|#.*[!?]");
  private static final int SPELLINGS_REMEMBERED = 4_000;

  /** A column of the schema, and the file's field for it once a record has had one. */
  private final class Target {
    final SourceColumn column;
    final String key;
    final boolean label;
    final boolean eventTime;
    final boolean identifier;
    final boolean keepsNa;
    final Object fill;
    final Map<String, String> spellings = new HashMap<>();
    final Map<String, String> spellingsByKey = new HashMap<>();
    Field field;

    Target(SourceColumn column) {
      this.column = column;
      key = column.key();
      label = key.equals(rules.labelKey);
      eventTime = key.equals(rules.timeKey) && column.type() == ColumnType.TIME;
      identifier = key.equals(rules.idKey) || ColumnNames.namesCode(column.name());
      keepsNa = column.holdsCodes() && rules.source.format().missing() == null;
      for (String category : column.spellings()) {
        spellings.put(category, category);
        spellingsByKey.put(Texts.labelKey(category), category);
      }
      String text = rules.fill(key);
      fill = text == null ? null : convert(this, text, DecimalMark.POINT, null);
      if (text != null && fill == null) {
        throw new SettingException(
            "sources." + rules.name + ".fill." + column.name(),
            Texts.shown(text)
                + " does not fit the column's type, "
                + column.type().name().toLowerCase(Locale.ROOT));
      }
    }
  }

  private final SourceRules rules;
  private final Fields fields;
  private final boolean fixedColumns;
  private final RecordClock clock;
  private final Target[] targets;
  private int fieldsBound = -1;

  /**
   * @param fileDate what {@code {date}} stood for in the file's path, or null
   * @throws SettingException if a fill value does not fit its column
   */
  public RecordTyper(
      Pipeline pipeline,
      String sourceName,
      SourceSchema schema,
      FileLayout layout,
      LocalDate fileDate) {
    rules = new SourceRules(pipeline, sourceName);
    fields = Fields.of(layout);
    fixedColumns = layout.table() != null;
    clock = new RecordClock(rules, fileDate);
    targets = schema.columns().stream().map(Target::new).toArray(Target[]::new);
  }

  public TypedRecord type(String text) {
    String problem;
    try {
      problem = fields.read(text);
    } catch (FileFault e) {
      problem = e.getMessage();
    }
    if (problem != null) {
      return rejected("unreadable: " + problem, null, clock.ofUnreadable());
    }
    Instant time = clock.of(fields);
    String id = null;
    if (rules.idKey != null) {
      Field field = fields.find(rules.idKey);
      if (field == null && fixedColumns) {
        return rejected(NO_ID + ": the file has no column " + rules.source.id(), null, time);
      }
      if (field == null || rules.meansMissing(field.text) || Texts.meansNobody(field.text)) {
        return rejected(NO_ID, null, time);
      }
      id = Texts.composed(Texts.id(field.text));
      if (Texts.lostDigits(id)) {
        return rejected(NO_ID + ": a spreadsheet has rounded it to " + id, null, time);
      }
    }
    if (fields.isDelete() && !Boolean.FALSE.equals(rules.source.format().changeLog())) {
      return rejected(ChangeLog.DELETED, id, time);
    }
    if (time == null && rules.timeKey != null) {
      Field field = fields.find(rules.timeKey);
      boolean blank = field == null || rules.meansMissing(field.text);
      return rejected(blank ? "no time" : "bad time: " + Texts.shown(field.text), id, null);
    }
    return typed(id, time);
  }

  private TypedRecord typed(String id, Instant time) {
    bindNewFields();
    Object[] values = new Object[targets.length];
    Map<String, String> misfits = null;
    for (int i = 0; i < targets.length; i++) {
      Target target = targets[i];
      Field field = target.field;
      String text = field == null ? null : field.text;
      if (rules.meansMissing(text) && !(Texts.NA.equals(text) && isCode(target, time))) {
        values[i] = target.fill;
        continue;
      }
      values[i] = target.eventTime ? time : convert(target, text, field.decimal(), field.dateOrder);
      if (values[i] == null) {
        if (target.label) {
          return rejected("bad label: " + Texts.shown(text) + labelAdvice(target), id, time);
        }
        misfits = misfits == null ? new LinkedHashMap<>() : misfits;
        misfits.put(target.column.name(), text);
      }
    }
    if (misfits != null
        && misfits.size() > 1
        && Arrays.stream(values).allMatch(RecordTyper::isTextOrNull)) {
      // A row of units under the header, or a note under the table.
      return rejected("unreadable: none of its values fits its column's type", id, time);
    }
    return new TypedRecord(null, id, time, values, misfits == null ? Map.of() : misfits);
  }

  /** Days before the column's first code cannot know that their NA is one. */
  private boolean isCode(Target target, Instant time) {
    return target.keepsNa
        && (time == null
            || !rules.source.dated()
            || Origin.dayOf(LocalDate.ofInstant(time, rules.zone), false)
                >= target.column.origin().day());
  }

  private static boolean isTextOrNull(Object value) {
    return value == null || value instanceof String;
  }

  private void bindNewFields() {
    List<Field> all = fields.all();
    if (all.size() != fieldsBound) {
      fieldsBound = all.size();
      for (Target target : targets) {
        target.field = fields.find(target.key);
      }
    }
  }

  /** Null when the text does not fit. */
  private Object convert(Target target, String text, DecimalMark decimal, DateOrder order) {
    return switch (target.column.type()) {
      case TEXT -> spelt(target, target.identifier ? Texts.id(text) : text);
      case NUMBER -> {
        double number = Numbers.parse(text, decimal);
        yield Double.isNaN(number) ? null : number;
      }
      case INTEGER -> Numbers.parseWhole(text, decimal);
      case BOOLEAN -> target.label ? churned(text) : Texts.yesOrNo(text);
      case TIME -> clock.times.parse(text, order);
    };
  }

  private static String spelt(Target target, String text) {
    String known = target.spellings.get(text);
    if (known != null || target.spellings.isEmpty()) {
      return known != null ? known : Texts.composed(text);
    }
    known = Spellings.mayBeCategory(text) ? target.spellingsByKey.get(Texts.labelKey(text)) : null;
    known = known != null ? known : Texts.composed(text);
    if (target.spellings.size() < SPELLINGS_REMEMBERED) {
      target.spellings.put(text, known);
    }
    return known;
  }

  private Boolean churned(String label) {
    if (rules.positive == null) {
      return Texts.yesOrNo(label);
    }
    boolean churned = Texts.sameLabel(label, rules.positive);
    return (churned || !UNKNOWN_LABEL.matcher(label).matches()) ? churned : null;
  }

  private String labelAdvice(Target label) {
    if (rules.positive != null) {
      return " does not say whether the customer left";
    }
    return label.column.type() == ColumnType.NUMBER
        ? " is not a number"
        : " is neither yes nor no; churn.positive names the value that means churn";
  }

  private TypedRecord rejected(String reason, String id, Instant time) {
    return new TypedRecord(reason, id, time, new Object[targets.length], Map.of());
  }
}
