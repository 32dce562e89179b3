package io.churnline.job.campaign;

import io.churnline.job.LakeView;
import io.churnline.model.effect.EffectCard;
import io.churnline.pipeline.target.Experiment;
import java.time.LocalDate;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Who was contacted: by a table's past experiment, or else by the ledger. A prediction is the risk
 * if left alone, so those who were cannot judge it.
 */
public sealed interface Contacts {
  static Contacts of(LakeView view) {
    return view.pipeline()
        .experiment()
        .<Contacts>map(past -> new InExperiment(view, past))
        .orElse(new InLedger(view));
  }

  /**
   * The untreated among the customers who were scored on these dates.
   *
   * @param rowsOf reads those of some dates
   */
  Dataset<Row> toJudgeBy(Set<LocalDate> scored, Function<Set<LocalDate>, Dataset<Row>> rowsOf);

  /**
   * The same among examples that were known today.
   *
   * @param asOfDate of the examples, if they have one
   */
  Dataset<Row> amongExamples(Dataset<Row> rows, LocalDate today, Optional<LocalDate> asOfDate);

  /**
   * Empty with neither a campaign nor an experiment.
   *
   * @param card of the model in use
   */
  Optional<CampaignResults> results(CampaignHistory picks, Optional<EffectCard> card);

  record InLedger(LakeView view) implements Contacts {
    @Override
    public Dataset<Row> toJudgeBy(
        Set<LocalDate> scored, Function<Set<LocalDate>, Dataset<Row>> rowsOf) {
      return new UntreatedExamples(view).toJudgeBy(rowsOf.apply(scored), scored);
    }

    @Override
    public Dataset<Row> amongExamples(
        Dataset<Row> rows, LocalDate today, Optional<LocalDate> asOfDate) {
      return new UntreatedExamples(view).toJudgeBy(rows, asOfDate.stream().toList());
    }

    @Override
    public Optional<CampaignResults> results(CampaignHistory picks, Optional<EffectCard> card) {
      return picks.resultsOfPicks(card);
    }
  }

  record InExperiment(LakeView view, Experiment experiment) implements Contacts {
    @Override
    public Dataset<Row> toJudgeBy(
        Set<LocalDate> scored, Function<Set<LocalDate>, Dataset<Row>> rowsOf) {
      return scored.stream()
          .map(date -> untreated(rowsOf.apply(Set.of(date)), view.clean().scoringSlice(date)))
          .reduce(Dataset::union)
          .orElseThrow();
    }

    @Override
    public Dataset<Row> amongExamples(
        Dataset<Row> rows, LocalDate today, Optional<LocalDate> asOfDate) {
      return untreated(rows, view.clean().labelledSlice(today));
    }

    @Override
    public Optional<CampaignResults> results(CampaignHistory picks, Optional<EffectCard> card) {
      return card.map(CampaignResults::ofExperiment);
    }

    private Dataset<Row> untreated(Dataset<Row> rows, Optional<String> slice) {
      return new Treatments(experiment, view, slice, rows.sparkSession()).withoutContacted(rows);
    }
  }
}
