package io.churnline.pipeline.target;

import io.churnline.pipeline.spec.AmountSpec;
import io.churnline.pipeline.spec.ChurnSpec;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.time.LabelWindow;
import io.churnline.pipeline.time.Timing;
import io.churnline.support.Words;
import java.util.Optional;

/**
 * What a pipeline predicts. It follows from the pipeline's settings, and is never stored. A target
 * is one choice on each of four axes: its {@link Prediction}, {@link Timing}, {@link Membership}
 * and {@link Experiment}.
 */
public sealed interface Target {
  /** One of the two is null. */
  static Target of(ChurnSpec churn, AmountSpec amount) {
    return churn == null ? ofAmount(amount) : ofChurn(churn);
  }

  private static Target ofAmount(AmountSpec amount) {
    if (amount.target() != null) {
      return new TableAmount(amount.target(), amount.goal());
    }
    LabelSql sum = new LabelSql("amount.sum", amount.sum(), amount.source());
    return new FutureSpend(LabelWindow.ahead(amount.horizon()), sum, amount.goal());
  }

  private static Target ofChurn(ChurnSpec churn) {
    if (churn.label() != null) {
      return new TableChurn(
          churn.label(), churn.positive(), new Experiment(churn.treatment(), churn.control()));
    }
    LabelSql event = new LabelSql("churn.event", churn.event(), churn.source());
    if (churn.retrospective()) {
      return new PastChurn(event);
    }
    LabelWindow window = LabelWindow.ahead(churn.horizon());
    if (churn.subscription() != null) {
      return new SubscriptionChurn(
          window.withGrace(churn.grace()), new Membership.Billing(churn.subscription()));
    }
    return churn.event() == null ? new InactivityChurn(window) : new EventChurn(window, event);
  }

  LabelWindow window();

  /** The report's title. */
  default String title() {
    return "Who will leave in the next " + Words.counted(window().days(), "day");
  }

  default Prediction prediction() {
    return Prediction.PROBABILITY;
  }

  /** What the predictions should be right about. A probability is a mean. */
  default AmountSpec.Goal goal() {
    return AmountSpec.Goal.MEAN;
  }

  default Timing timing() {
    return window().kind();
  }

  default Membership membership() {
    return new Membership.Activity();
  }

  default Experiment experiment() {
    return Experiment.NONE;
  }

  /** The column that holds the label, if the input has it ready. */
  default Optional<LabelColumn> column() {
    return Optional.empty();
  }

  /** The SQL over a log's records that makes the label, if the pipeline gives any. */
  default Optional<LabelSql> sql() {
    return Optional.empty();
  }

  /** Whether the rows to score come in batches of any size, as claims do. Customers do not. */
  default boolean scoresBatches() {
    return false;
  }

  /** Whether a longer silence always means a higher risk, however long it is. */
  default boolean growsWithSilence() {
    return false;
  }

  /** A customer table says who left. */
  record TableChurn(String label, String positive, Experiment experiment) implements Target {
    @Override
    public LabelWindow window() {
      return LabelWindow.NONE;
    }

    @Override
    public String title() {
      return "Who is likely to leave";
    }

    @Override
    public Optional<LabelColumn> column() {
      return Optional.of(new LabelColumn("churn.label", label, ColumnType.BOOLEAN, positive));
    }
  }

  /** A table of claims or customers holds the amount. */
  record TableAmount(String label, AmountSpec.Goal goal) implements Target {
    @Override
    public LabelWindow window() {
      return LabelWindow.NONE;
    }

    @Override
    public String title() {
      return "Predicted " + Words.name(label);
    }

    @Override
    public Prediction prediction() {
      return Prediction.AMOUNT;
    }

    @Override
    public Optional<LabelColumn> column() {
      return Optional.of(new LabelColumn("amount.target", label, ColumnType.NUMBER, null));
    }

    @Override
    public boolean scoresBatches() {
      return true;
    }
  }

  /** Churn is an event, such as a cancellation, within the horizon. */
  record EventChurn(LabelWindow window, LabelSql event) implements Target {
    @Override
    public Optional<LabelSql> sql() {
      return Optional.of(event);
    }
  }

  /** Churn is having no activity within the horizon. */
  record InactivityChurn(LabelWindow window) implements Target {
    @Override
    public boolean growsWithSilence() {
      return true;
    }
  }

  /** Churn is being left with no open period for longer than the grace. Notice closes one. */
  record SubscriptionChurn(LabelWindow window, Membership.Billing membership) implements Target {}

  /** The amount is a sum over the customer's events within the horizon. */
  record FutureSpend(LabelWindow window, LabelSql sum, AmountSpec.Goal goal) implements Target {
    @Override
    public String title() {
      return "What customers will spend in the next " + Words.counted(window.days(), "day");
    }

    @Override
    public Prediction prediction() {
      return Prediction.AMOUNT;
    }

    @Override
    public Optional<LabelSql> sql() {
      return Optional.of(sum);
    }
  }

  /** Churn is ever having had the event. It describes the past, and predicts nothing. */
  record PastChurn(LabelSql event) implements Target {
    @Override
    public LabelWindow window() {
      return LabelWindow.PAST;
    }

    @Override
    public String title() {
      return "Who resembles those who have left";
    }

    @Override
    public Optional<LabelSql> sql() {
      return Optional.of(event);
    }
  }
}
