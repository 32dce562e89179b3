package io.churnline.job.features.plan;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.job.periods.PeriodMeasure;
import io.churnline.job.periods.Subscriber;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.ReasonWording;
import io.churnline.pipeline.columns.ReasonWording.Unit;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.Window;
import io.churnline.support.Fingerprint;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The features that a source of periods gives, and their values for one subscriber. */
public record PeriodFeatures(String name, SourceSpec source, int grace) implements Serializable {
  static Optional<PeriodFeatures> of(Pipeline pipeline) {
    return Optional.of(pipeline.customerSource())
        .filter(name -> pipeline.role(name).has(Trait.SPANS_DAYS))
        .map(name -> new PeriodFeatures(name, pipeline.source(name), pipeline.window().grace()));
  }

  /**
   * Their types alone decide what fixed columns give, since their values are partly of the future.
   */
  void addTo(FeatureList features, StructType columns) {

    for (PeriodMeasure measure : PeriodMeasure.values()) {
      if (measure.isFeatureOf(source)) {
        Measure asked = Measure.ofPeriods(name, measure);
        Feature feature = Feature.measured(measure.featureName(), measure.description, asked);
        features.declare(feature.worded(wordingOf(measure)), "sources." + name);
      }
    }
    for (String column : Objects.requireNonNullElse(source.fixed(), List.<String>of())) {
      if (source.ignore().contains(column)) {
        continue;
      }
      DataType type = columns.apply(column).dataType();
      boolean time = type.equals(DataTypes.TimestampType);
      Measure measure = fixedColumn(name, columns.apply(column));
      String words = time ? "days since " + column : column;
      String slug = ColumnNames.slug(words);
      boolean free = !slug.isEmpty() && !features.has(slug);
      String stem = free ? slug : slug + "_" + Fingerprint.of(column).substring(0, 4);
      ReasonWording wording =
          time
              ? FeatureTopics.ofAge(name, column, column)
              : FeatureTopics.ofColumn(FeatureTopics.topicOf(name, column), column, type);
      features.offer(Feature.measured(stem, words, measure).worded(wording));
    }
  }

  /** Its value in the subscriber's main period. */
  static Measure fixedColumn(String source, StructField column) {
    RowExpression.Field field = new RowExpression.Field(column.name());
    boolean time = column.dataType().equals(DataTypes.TimestampType);
    return new Measure(
        Operation.PERIODS,
        List.of(source),
        time ? new RowExpression.EpochDay(field, 1) : field,
        null,
        column.dataType().equals(DataTypes.StringType),
        Window.ALL);
  }

  private static ReasonWording wordingOf(PeriodMeasure measure) {
    ReasonWording tenure = ReasonWording.of(ReasonWording.TENURE, Unit.DAYS);
    ReasonWording term = ReasonWording.of("(term)", Unit.DAYS);
    ReasonWording delay = ReasonWording.of("(renewals)", Unit.DAYS);
    ReasonWording change = ReasonWording.of("(amount)", Unit.CHANGE);
    return switch (measure) {
      case SUBSCRIBED -> null;
      case TENURE -> tenure.around("first subscribed ", " ago");
      case DAYS_UNBROKEN -> tenure.around("subscribed for ", " without a break");
      case PERIOD_AGE -> tenure.around("the current period began ", " ago");
      case DAYS_TO_ANNIVERSARY -> term.around("the period's anniversary is in ", "");
      case DAYS_TO_EXPIRY -> term.around("the term ends in ", "");
      case TERM_LENGTH -> term.around("the term runs for ", "");
      case RENEWALS -> delay.in(Unit.TIMES).around("renewed or changed plan ", "");
      case LATE_RENEWALS -> delay.in(Unit.TIMES).around("renewed late ", "");
      case LAST_RENEWAL_DELAY -> delay.around("the last renewal came ", " late");
      case MEAN_RENEWAL_DELAY -> delay.around("renewals come ", " late on average");
      case DEPARTURES ->
          ReasonWording.of("(departures)", Unit.TIMES).around("has left ", " before");
      case PERIODS_IN_FORCE, PERIODS_UNDER_NOTICE ->
          ReasonWording.of("(periods)", Unit.NUMBER).around(measure.description + ": ", "");
      case AMOUNT_IN_FORCE -> change.in(Unit.NUMBER).around("pays ", " a month");
      case AMOUNT_CHANGE -> change.around("the amount is ", " with the newest period");
      case AMOUNT_CHANGE_SINCE_START -> change.around("the amount is ", " since first subscribing");
    };
  }

  /** A Double, a String or null. */
  public Object valueOf(Measure measure, Subscriber subscriber) {
    if (measure.period() != null) {
      return measure.period().of(subscriber);
    }
    if (measure.value() instanceof RowExpression.EpochDay date) {
      return fixed(date.time(), subscriber) instanceof Double day
          ? (Object) (subscriber.day() - day)
          : null;
    }
    return fixed((RowExpression.Field) measure.value(), subscriber);
  }

  private Object fixed(RowExpression.Field column, Subscriber subscriber) {
    return subscriber.main().fixed().get(source.fixed().indexOf(column.field()));
  }
}
