package io.churnline.job.features;

import io.churnline.job.features.plan.PartialAggregate;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleBinaryOperator;
import org.apache.spark.sql.Row;

/** Reduces one customer's records of one day, in any order, to the value of a partial aggregate. */
interface DayAccumulator {
  /**
   * @param value a Double, or a text's bytes, which sort as in Spark; null only where the newest
   *     record counts as it is
   */
  void add(Object value, Row record);

  Object value();

  static DayAccumulator of(PartialAggregate.Kind kind) {
    return switch (kind) {
      case COUNT -> new Count();
      case SUM -> new Sum();
      case MIN -> new Extreme(Math::min);
      case MAX -> new Extreme(Math::max);
      case DISTINCT -> new Distinct();
      case LAST, CURRENT -> new Latest();
    };
  }

  final class Count implements DayAccumulator {
    private long records;

    @Override
    public void add(Object value, Row record) {
      records++;
    }

    @Override
    public Object value() {
      return records;
    }
  }

  /** Sorted, because a floating-point sum depends on its order, and a rerun must not differ. */
  final class Sum implements DayAccumulator {
    private double[] amounts = new double[1];
    private int size;

    @Override
    public void add(Object value, Row record) {
      if (size == amounts.length) {
        amounts = Arrays.copyOf(amounts, 4 * size);
      }
      amounts[size++] = (Double) value;
    }

    @Override
    public Object value() {
      Arrays.sort(amounts, 0, size);
      double sum = 0;
      for (int i = 0; i < size; i++) {
        sum += amounts[i];
      }
      return sum;
    }
  }

  final class Extreme implements DayAccumulator {
    private final DoubleBinaryOperator choice;
    private Double extreme;

    Extreme(DoubleBinaryOperator choice) {
      this.choice = choice;
    }

    @Override
    public void add(Object value, Row record) {
      double amount = (Double) value;
      extreme = extreme == null ? amount : choice.applyAsDouble(extreme, amount);
    }

    @Override
    public Object value() {
      return extreme;
    }
  }

  final class Distinct implements DayAccumulator {
    private final Set<byte[]> texts = new TreeSet<>(Arrays::compareUnsigned);

    @Override
    public void add(Object value, Row record) {
      texts.add((byte[]) value);
    }

    @Override
    public Object value() {
      return List.copyOf(texts);
    }
  }

  /** By time, then file and line. Objects that share a line go by their values. */
  final class Latest implements DayAccumulator {
    private long time;
    private byte[] file;
    private long line;
    private Object latest;

    @Override
    public void add(Object value, Row record) {
      long at =
          record.isNullAt(DailyAggregates.TIME)
              ? Long.MIN_VALUE
              : record.getLong(DailyAggregates.TIME);
      byte[] in = record.getAs(DailyAggregates.FILE);
      long on = record.getLong(DailyAggregates.LINE);
      int order = file == null ? 1 : Long.compare(at, time);
      order = order != 0 ? order : Arrays.compareUnsigned(in, file);
      order = order != 0 ? order : Long.compare(on, line);
      if (order > 0 || (order == 0 && isAboveLatest(value))) {
        time = at;
        file = Arrays.equals(in, file) ? file : in;
        line = on;
        latest = value;
      }
    }

    private boolean isAboveLatest(Object value) {
      if (value == null || latest == null) {
        return value != null;
      }
      return value instanceof byte[] text
          ? Arrays.compareUnsigned(text, (byte[]) latest) > 0
          : ((Double) value).compareTo((Double) latest) > 0;
    }

    @Override
    public Object value() {
      return latest;
    }
  }
}
