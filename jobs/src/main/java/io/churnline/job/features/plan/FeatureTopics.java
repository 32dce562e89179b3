package io.churnline.job.features.plan;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import io.churnline.pipeline.columns.ReasonWording.Unit;
import io.churnline.pipeline.spec.Window;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;

/** What each feature is about, and how a reason says it. */
final class FeatureTopics {
  // "page 'Thumbs Down'" says no more than "Thumbs Down".
  private static final Set<String> EVENT_WORDS =
      Set.of("page", "event", "action", "activity", "screen", "type", "kind", "name");
  private static final Set<String> TECHNICAL_WORDS = Set.of("method", "status", "auth", "http");
  private static final Set<String> JOINING_WORDS =
      Set.of("registration", "registered", "signup", "signed", "joined", "created");

  private FeatureTopics() {}

  static String topicOf(String source, String column) {
    return source + ": " + column;
  }

  /** Written as a declared aggregate would, so that the two are one topic. */
  static String topicOf(String source, RowExpression.Is kind) {
    return topicOf(source, kind.left().field() + " = '" + kind.text() + "'");
  }

  /** "Thumbs Down", "status 404" or "delivery 'on time'". */
  static String nameOf(RowExpression.Is kind, String subject) {
    String value = FeatureInfo.code(kind.text());
    boolean wordy = value.codePoints().filter(Character::isLetter).count() > 2;
    if (wordy
        && subject.equals(kind.left().field())
        && EVENT_WORDS.containsAll(ColumnNames.words(subject))) {
      return value;
    }
    return subject + (value.matches("[\\d.-]+") ? " " + value : " '" + value + "'");
  }

  /** GET or PUT says only that the customer did something. */
  static boolean isHttpMethod(RowExpression.Is kind) {
    return kind.text().matches("GET|PUT|POST|HEAD|PATCH|OPTIONS");
  }

  /** True of a column that tells of the request, and not of what the customer did. */
  static boolean isTechnical(String column) {
    return TECHNICAL_WORDS.containsAll(ColumnNames.words(column));
  }

  static ReasonWording ofAge(String source, String column, String subject) {
    String topic =
        ColumnNames.hasWord(column, JOINING_WORDS) ? ReasonWording.TENURE : topicOf(source, column);
    return ReasonWording.of(topic, Unit.DAYS).around("", " since " + subject);
  }

  /** Of a column that is shown as it is. */
  static ReasonWording ofColumn(String topic, String column, DataType type) {
    if (type.equals(DataTypes.BooleanType)) {
      return ReasonWording.of(topic, Unit.YES_NO);
    }
    List<String> words = ColumnNames.words(column);
    String last = words.isEmpty() ? "" : words.get(words.size() - 1);
    // A year has no comma either.
    boolean code =
        type instanceof NumericType
            && (ColumnRoles.namesCode(last) || last.equals("year"))
            && !ColumnNames.hasWord(column, Set.of("per", "last", "this"));
    return ReasonWording.of(topic, code ? Unit.CODE : Unit.NUMBER);
  }

  /** Of an aggregate that the pipeline declares. */
  static ReasonWording ofDeclared(Measure measure, String description, Pipeline pipeline) {
    String source = measure.sources().get(0);
    RowExpression subject = measure.value() != null ? measure.value() : measure.where();
    String topic;
    if (subject instanceof RowExpression.Field field) {
      topic = topicOf(source, field.field());
    } else if (subject instanceof RowExpression.Sql sql) {
      topic = topicOf(source, sql.sql());
    } else if (subject != null) {
      topic = topicOf(source, description);
    } else if (!pipeline.activitySources().equals(measure.sources())) {
      topic = source;
    } else {
      topic =
          switch (measure.operation()) {
            case DAYS_SINCE -> ReasonWording.RECENCY;
            case DAYS_SINCE_FIRST -> ReasonWording.TENURE;
            default -> ReasonWording.ACTIVITY;
          };
    }
    Unit unit =
        switch (measure.operation()) {
          case DAYS_SINCE, DAYS_SINCE_FIRST, ACTIVE_DAYS, LONGEST_RUN -> Unit.DAYS;
          default -> Unit.NUMBER;
        };
    String before = description + Feature.during(measure.window()) + ": ";
    return over(
        ReasonWording.of(topic, unit).around(before, ""), source, measure.window(), pipeline);
  }

  /** Notes the window, where silence would leave it empty. */
  static ReasonWording over(
      ReasonWording wording, String source, Window window, Pipeline pipeline) {
    return pipeline.activitySources().contains(source)
        ? wording.ofActivityIn(window.days())
        : wording;
  }
}
