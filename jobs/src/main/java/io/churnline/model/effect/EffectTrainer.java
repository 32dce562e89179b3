package io.churnline.model.effect;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count_if;
import static org.apache.spark.sql.functions.not;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.data.Sample;
import io.churnline.model.learn.NativeXgboost;
import io.churnline.model.search.TimeAxis;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.Flag;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Learns an {@link EffectModel} from customers of whom some were contacted. */
public record EffectTrainer(Pipeline pipeline, TimeAxis timeAxis) {
  /** True or false. */
  public static final String CONTACTED = "_cl_contacted";

  /** The chance of being contacted, where a campaign has recorded it. */
  public static final String CHANCE = "_cl_chance";

  /** The prediction at the time of the pick, which comes with {@link #CHANCE}. */
  public static final String RISK = "_cl_risk";

  private static final int FEWEST_IN_AN_ARM = 20;
  // Picks are only the top of the list, and the question is put again at every training. So there
  // the effect must lead by this many standard errors before it ranks everyone.
  private static final double LEAD_IN_A_CAMPAIGN = 2;

  /** How each group fared. */
  public static Comparison compare(Dataset<Row> rows) {
    Column contacted = col(CONTACTED);
    Column left = col(Columns.LABEL).gt(0);
    Row counts =
        rows.agg(
                count_if(contacted),
                count_if(contacted.and(left)),
                count_if(not(contacted)),
                count_if(not(contacted).and(left)))
            .collectAsList()
            .get(0);
    return new Comparison(
        new Comparison.Arm(counts.getLong(0), counts.getLong(1)),
        new Comparison.Arm(counts.getLong(2), counts.getLong(3)));
  }

  /**
   * Learns from at most {@code search_rows} of the rows.
   *
   * @param rows as for a model of the risk, with the columns named here
   * @param overall what {@link #compare} says of them
   */
  public EffectModel train(Dataset<Row> rows, List<FeatureInfo> features, Comparison overall)
      throws NothingToLearnException {
    boolean recorded = Columns.has(rows, CHANCE);
    int width = features.size();
    List<FeatureInfo> columns = new ArrayList<>(features);
    (recorded ? List.of(CONTACTED, CHANCE, RISK) : List.of(CONTACTED))
        .forEach(name -> columns.add(new FeatureInfo(name, name, false)));
    Sample sample = timeAxis.sample(timeAxis.table(rows, columns), columns, 0);
    double[] contacted = Example.column(sample.rows(), width);
    requireBothArms(contacted);
    List<Integer> usable =
        timeAxis.screen(sample).usable().stream().filter(input -> input < width).toList();
    if (usable.isEmpty()) {
      throw new NothingToLearnException("there is no feature to learn the effect from");
    }
    CrossFit folds =
        new CrossFit(
            new Inputs(List.copyOf(sample.inputs().all().subList(0, width))),
            usable,
            sample.rows(),
            pipeline.train().seed());
    boolean xgboost = NativeXgboost.problem().isEmpty();
    if (recorded) {
      EffectSearch search =
          new EffectSearch(
              folds,
              contacted,
              Example.column(sample.rows(), width + 1),
              Example.column(sample.rows(), width + 2));
      return model(search.run(xgboost), overall, LEAD_IN_A_CAMPAIGN, null);
    }
    Randomness draw = Randomness.check(folds, contacted, xgboost);
    EffectSearch search =
        new EffectSearch(
            folds, contacted, draw.chances(), EffectSearch.heldOutRisks(folds, contacted));
    return model(search.run(xgboost), overall, 0, draw.warning());
  }

  private EffectModel model(
      EffectSearch.Result found, Comparison overall, double lead, String notRandom) {
    Qini qini = found.qini();
    Flag.Profit profit = pipeline.train().profit().orElse(null);
    return new EffectModel(
        found.points(),
        found.proportional(),
        profit == null ? null : profit.offerCost() / profit.customerValue(),
        new EffectCard(
            overall,
            qini.lead() > lead,
            qini.curve(),
            qini.fifths(),
            qini.negative(),
            notRandom,
            qini.lead()),
        found.offset());
  }

  private static void requireBothArms(double[] contacted) throws NothingToLearnException {
    long treated = Math.round(StatUtils.sum(contacted));
    long controls = contacted.length - treated;
    if (Math.min(treated, controls) < FEWEST_IN_AN_ARM) {
      throw new NothingToLearnException(
          Words.format(
              "there are too few customers to learn an effect from: %,d contacted and %,d left alone, where at least %d of each are needed",
              treated, controls, FEWEST_IN_AN_ARM));
    }
  }
}
