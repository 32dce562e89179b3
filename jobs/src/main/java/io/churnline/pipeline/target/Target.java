package io.churnline.pipeline.target;

import io.churnline.pipeline.spec.AmountSpec;
import io.churnline.pipeline.time.LabelWindow;
import io.churnline.support.Words;
import java.util.Optional;

/** What a pipeline predicts. It follows from the pipeline's settings, and is never stored. */
public sealed interface Target {
  LabelWindow window();

  /** The report's title. */
  String title();

  default Prediction prediction() {
    return Prediction.PROBABILITY;
  }

  /** The column that holds a customer table's label. */
  default Optional<String> labelColumn() {
    return Optional.empty();
  }

  /** The setting that names the label column. */
  default String settingKey() {
    return "churn.label";
  }

  /** The label column's value for churn, where it is not True, Yes or 1. */
  default Optional<String> positive() {
    return Optional.empty();
  }

  /** The condition on records that the label is made from. Without one, all activity counts. */
  default Optional<String> event() {
    return Optional.empty();
  }

  /** What each record adds to the label, where that is a sum. */
  default Optional<String> sum() {
    return Optional.empty();
  }

  /** The source of those records, where the pipeline names it. */
  default Optional<String> eventSource() {
    return Optional.empty();
  }

  /** The source whose periods say who is a customer. Without one, activity does. */
  default Optional<String> billing() {
    return Optional.empty();
  }

  /** The condition on periods whose stopping gives no label. */
  default Optional<String> except() {
    return Optional.empty();
  }

  /** What the predictions should be right about. A probability is a mean. */
  default AmountSpec.Goal goal() {
    return AmountSpec.Goal.MEAN;
  }

  /** A customer table says who left. */
  record TableChurn(Optional<String> labelColumn, Optional<String> positive) implements Target {
    @Override
    public LabelWindow window() {
      return LabelWindow.NONE;
    }

    @Override
    public String title() {
      return "Who is likely to leave";
    }
  }

  /** A table of claims or customers holds the amount. */
  record TableAmount(Optional<String> labelColumn, AmountSpec.Goal goal) implements Target {
    @Override
    public LabelWindow window() {
      return LabelWindow.NONE;
    }

    @Override
    public String title() {
      return "Predicted " + Words.name(labelColumn.orElseThrow());
    }

    @Override
    public Prediction prediction() {
      return Prediction.AMOUNT;
    }

    @Override
    public String settingKey() {
      return "amount.target";
    }
  }

  /** Churn is an event, such as a cancellation, within the horizon. */
  record EventChurn(LabelWindow window, Optional<String> event, Optional<String> eventSource)
      implements Target {
    @Override
    public String title() {
      return new InactivityChurn(window).title();
    }
  }

  /** Churn is having no activity within the horizon. */
  record InactivityChurn(LabelWindow window) implements Target {
    @Override
    public String title() {
      return "Who will leave in the next " + Words.counted(window.days(), "day");
    }
  }

  /** Churn is being left with no open period for longer than the grace. Notice closes one. */
  record SubscriptionChurn(LabelWindow window, Optional<String> billing, Optional<String> except)
      implements Target {
    @Override
    public String title() {
      return new InactivityChurn(window).title();
    }
  }

  /** The amount is a sum over the customer's events within the horizon. */
  record FutureSpend(
      LabelWindow window, Optional<String> sum, Optional<String> eventSource, AmountSpec.Goal goal)
      implements Target {
    @Override
    public String title() {
      return "What customers will spend in the next " + Words.counted(window.days(), "day");
    }

    @Override
    public Prediction prediction() {
      return Prediction.AMOUNT;
    }
  }

  /** Churn is ever having had the event. It describes the past, and predicts nothing. */
  record PastChurn(Optional<String> event, Optional<String> eventSource) implements Target {
    @Override
    public LabelWindow window() {
      return LabelWindow.PAST;
    }

    @Override
    public String title() {
      return "Who resembles those who have left";
    }
  }
}
