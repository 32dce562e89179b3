package io.churnline.connector.schema;

import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.Conventions;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.RejectReason;
import io.churnline.connector.text.ChangeLog;
import io.churnline.connector.text.Fields;
import io.churnline.connector.text.Fields.Field;
import io.churnline.connector.values.Ids;
import io.churnline.connector.values.NumberParser;
import io.churnline.connector.values.Texts;
import io.churnline.connector.values.Times;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.FormatSpec.DateOrder;
import io.churnline.pipeline.spec.FormatSpec.DecimalMark;
import io.churnline.pipeline.spec.FormatSpec.TimeUnit;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.support.Words;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Turns the records of one file into typed values. Not for several threads. */
public final class RecordTyper {

  private static final String DELETED = "a delete in a change log (see format.change_log)";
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
    final Times times;
    Field field;
    // A log repeats most values from one record to the next.
    String lastText;
    DecimalMark lastDecimal;
    Object lastValue;

    Target(SourceColumn column) {
      this.column = column;
      key = column.key();
      label = key.equals(rules.labelKey);
      eventTime = key.equals(rules.timeKey) && column.type() == ColumnType.TIME;
      identifier =
          key.equals(rules.idKey)
              || rules.namesPeriods(key)
              || ColumnNames.namesCode(column.name());
      keepsNa = column.holdsCodes() && rules.source.format().missing() == null;
      times = eventTime ? clock.times : (column.type() == ColumnType.TIME ? timesOf(column) : null);
      String text = rules.fill(key);
      Object given = text == null ? null : convert(this, text, DecimalMark.POINT, null);
      // A pipeline may well want a placeholder such as 9999-12-31.
      fill = given == null && text != null && times != null ? times.written(text, null) : given;
      if (text != null && fill == null) {
        String type = Words.lowerCase(column.type());
        String fault = Texts.shown(text) + " does not fit the column's type, " + type;
        throw new SettingException("sources." + rules.name + ".fill." + column.name(), fault);
      }
    }
  }

  private final SourceRules rules;
  private final FileLayout layout;
  private final Fields fields;
  private final boolean fixedColumns;
  private final boolean pointIsUsual;
  private final boolean zeroIsNobody;
  private final RecordClock clock;
  private final Target[] targets;
  private final PeriodColumns periods;
  private int fieldsBound = -1;
  private String writtenId;
  private boolean readable;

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
    this.layout = layout;
    fields = rules.fields(layout);
    fixedColumns = layout.table() != null;
    pointIsUsual = Conventions.pointIsUsual(layout);
    zeroIsNobody = schema.columns().stream().anyMatch(column -> column.zeroIsNobody() != null);
    clock = new RecordClock(rules, fileDate);
    periods =
        rules.role.has(Trait.SPANS_DAYS)
            ? new PeriodColumns(rules.source, schema, rules.zone)
            : null;
    targets = schema.columns().stream().map(Target::new).toArray(Target[]::new);
  }

  public TypedRecord type(String text) {
    writtenId = null;
    String problem;
    try {
      problem = fields.read(text);
    } catch (BadFileException e) {
      problem = e.getMessage();
    }
    readable = problem == null;
    if (problem != null) {
      return rejected(RejectReason.UNREADABLE.with(problem), null, clock.ofUnreadable());
    }
    Instant time = clock.of(fields);
    String id = null;
    if (rules.idKey != null) {
      Field field = fields.find(rules.idKey);
      if (field == null && fixedColumns) {
        return rejected(
            RejectReason.NO_ID.with("the file has no column " + rules.source.id()), null, time);
      }
      if (field == null || rules.meansMissing(field.text)) {
        // A delete may hold nothing but its key.
        return rejected(
            deletes() ? RejectReason.FILTERED.with(DELETED) : RejectReason.NO_ID.text, null, time);
      }
      writtenId = field.text;
      if (Ids.isRounded(writtenId)) {
        return rejected(
            RejectReason.NO_ID.with("a spreadsheet or a double has rounded it to " + writtenId),
            null,
            time);
      }
      id = idOf(writtenId, field.decimal());
      if (rules.meansNobody(id) || (zeroIsNobody && id.equals("0"))) {
        return rejected(RejectReason.NO_ID.text, null, time);
      }
    }
    if (deletes()) {
      return rejected(RejectReason.FILTERED.with(DELETED), id, time);
    }
    if (time == null && rules.timeKey != null) {
      Field field = fields.find(rules.timeKey);
      boolean blank = field == null || rules.meansMissing(field.text);
      return rejected(
          blank ? RejectReason.NO_TIME.text : RejectReason.BAD_TIME.with(Texts.shown(field.text)),
          id,
          null);
    }
    TypedRecord record = typed(id, time);
    String fault = periods == null || record.rejection() != null ? null : periods.fault(record);
    return fault == null ? record : rejected(fault, id, time);
  }

  /** Whether the last record is a delete in a change log. */
  public boolean deletes() {
    return readable
        && fields.isDelete()
        && !Boolean.FALSE.equals(rules.source.format().changeLog());
  }

  /** Whether the last record is an update or a delete in a change log. */
  public boolean amends() {
    return readable
        && ChangeLog.amends(fields, layout)
        && !Boolean.FALSE.equals(rules.source.format().changeLog());
  }

  /** The last record's values in these columns, spelt as ids are; null if it lacks one. */
  public List<String> key(List<String> columnKeys) {
    List<String> key = new ArrayList<>();
    for (String column : columnKeys) {
      Field field = readable ? fields.find(column) : null;
      if (field == null || rules.meansMissing(field.text)) {
        return null;
      }
      key.add(idOf(field.text, field.decimal()));
    }
    return key;
  }

  /** The last record's id as the first lakes had it, and may have forgotten it; or null. */
  public String formerId() {
    return writtenId == null ? null : Ids.former(writtenId);
  }

  /** What was guessed of the times in the last record, which must not have been rejected. */
  public List<TimeGuess> timeGuesses() {
    List<TimeGuess> guesses = new ArrayList<>();
    for (Target target : targets) {
      String text = target.times == null || target.field == null ? null : target.field.text;
      Instant time = text == null ? null : target.times.parse(text, target.field.dateOrder);
      if (time != null) {
        ZoneId zone = target.times.zoneOf(text, target.field.dateOrder);
        guesses.add(
            new TimeGuess(target.column.name(), text, time, target.times.unitOf(text), zone));
      }
    }
    return guesses;
  }

  private Times timesOf(SourceColumn column) {
    TimeUnit unit = rules.unitOfDates() != null ? rules.unitOfDates() : column.unit();
    return rules.times(column.name(), unit != null ? unit : TimeUnit.SPREADSHEET);
  }

  private String idOf(String text, DecimalMark decimal) {
    return Ids.of(text, decimal == null ? pointIsUsual : decimal == DecimalMark.POINT);
  }

  private TypedRecord typed(String id, Instant time) {
    bindNewFields();
    Object[] values = new Object[targets.length];
    Map<String, String> misfits = null;
    for (int i = 0; i < targets.length; i++) {
      Target target = targets[i];
      Field field = target.field;
      String text = field == null ? null : field.text;
      if (text != null && text.equals(target.lastText) && field.decimal() == target.lastDecimal) {
        values[i] = target.lastValue;
        continue;
      }
      if (rules.meansMissing(text) && !(Texts.NA.equals(text) && isCode(target, time))) {
        values[i] = target.fill;
        continue;
      }
      values[i] = target.eventTime ? time : convert(target, text, field.decimal(), field.dateOrder);
      if (values[i] == null) {
        if (target.label) {
          return rejected(
              RejectReason.BAD_LABEL.with(Texts.shown(text) + labelAdvice(target)), id, time);
        }
        if (meansNoValue(target, field)) {
          values[i] = target.fill;
          continue;
        }
        misfits = misfits == null ? new LinkedHashMap<>() : misfits;
        misfits.put(target.column.name(), text);
      } else if (!target.eventTime && !Texts.NA.equals(text)) {
        target.lastText = text;
        target.lastDecimal = field.decimal();
        target.lastValue = values[i];
      }
    }
    if (misfits != null
        && misfits.size() > 1
        && Arrays.stream(values).allMatch(RecordTyper::isTextOrNull)) {
      // A row of units under the header, or a note under the table.
      return rejected(
          RejectReason.UNREADABLE.with("none of its values fits its column's type"), id, time);
    }
    return new TypedRecord(null, id, time, values, misfits == null ? Map.of() : misfits);
  }

  /** A placeholder is as good as a blank, and not a value that was lost. */
  private static boolean meansNoValue(Target target, Field field) {
    return target.times != null
        ? target.times.meansNoDate(field.text, field.dateOrder)
        : Texts.isInfinite(field.text);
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
      case TEXT -> spelt(target, target.identifier ? idOf(text, decimal) : text);
      case NUMBER -> {
        double number = isUnclear(text, decimal) ? Double.NaN : NumberParser.parse(text, decimal);
        if (Double.isNaN(number)
            && target.column.answers() != null
            && Texts.yesOrNo(text) != null) {
          number = Texts.yesOrNo(text) ? 1 : 0;
        }
        yield Double.isNaN(number) ? null : number;
      }
      case INTEGER -> isUnclear(text, decimal) ? null : NumberParser.parseWhole(text, decimal);
      case BOOLEAN -> target.label ? churned(text) : Texts.yesOrNo(text);
      case TIME -> target.times.parse(text, order);
    };
  }

  /** A stored layout may know no decimal mark although its file has a 1.234. */
  private boolean isUnclear(String number, DecimalMark decimal) {
    return decimal == null && !pointIsUsual && NumberParser.isUnclear(number);
  }

  /** Yes or no in the column's own words; any other text as it is. */
  private static String answer(Target target, String text) {
    Boolean yes = target.column.answers() == null ? null : Texts.yesOrNo(text);
    return yes == null ? text : target.column.answers().get(yes ? 1 : 0);
  }

  private static String spelt(Target target, String text) {
    if (target.column.categories() == null) {
      return Texts.composed(text);
    }
    String known = target.spellings.get(text);
    if (known == null) {
      known = target.column.spelt(answer(target, text));
      if (target.spellings.size() < SPELLINGS_REMEMBERED) {
        target.spellings.put(text, known);
      }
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
