package io.churnline.pipeline.spec;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.Serializable;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Who gets flagged. Exactly one policy is set; the default is the best F1.
 *
 * @param fBeta the best F-beta: above 1 favours recall, below 1 precision
 * @param recall the fewest customers that hold this share of the churners
 * @param budget this many customers a day
 * @param balanced the best balanced accuracy
 */
public record Flag(
    @JsonProperty("f_beta") Double fBeta,
    Double recall,
    Integer budget,
    Profit profit,
    boolean balanced)
    implements Serializable {
  public static final Flag BEST_F1 = new Flag(1.0, null, null, null, false);

  /**
   * The best expected profit.
   *
   * @param offerCost what it costs to contact one customer
   * @param customerValue what a customer who stays is worth
   * @param saveRate the share of contacted churners who stay after all
   */
  public record Profit(Double offerCost, Double customerValue, Double saveRate)
      implements Serializable {
    public Profit {
      Settings.check(offerCost != null && offerCost >= 0, "offer_cost", "is required: 0 or more");
      Settings.check(
          customerValue != null && customerValue > 0, "customer_value", "is required: above 0");
      Settings.check(saveRate != null, "save_rate", "is required");
      TrainSpec.checkShare(saveRate, "save_rate");
    }
  }

  public Flag {
    long policies = Stream.of(fBeta, recall, budget, profit).filter(Objects::nonNull).count();
    Settings.check(
        policies + (balanced ? 1 : 0) == 1,
        "",
        "set exactly one of f_beta, recall, budget, profit and balanced");
    Settings.check(fBeta == null || fBeta > 0, "f_beta", "must be above 0");
    TrainSpec.checkShare(recall, "recall");
    Settings.atLeast(budget, 1, "budget");
  }
}
