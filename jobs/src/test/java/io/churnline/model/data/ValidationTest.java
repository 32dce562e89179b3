package io.churnline.model.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.model.Problem;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.yaml.PipelineFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ValidationTest {
  private static final Pipeline FORECAST =
      new PipelineFile(
              "/p.yaml",
              "name: p\nsources: {s: {path: s, id: id, time: at}}\nchurn: {horizon: 14}",
              Map.of())
          .pipeline();

  @Test
  void noTrainingLabelReachesIntoTheValidationLabels() throws NothingToLearnException {
    Validation plan = new Problem(FORECAST).timeAxis().split(weeks(20), 2);

    assertThat(plan.overTime()).isTrue();
    assertThat(plan.folds())
        .hasSize(2)
        .allSatisfy(
            fold -> {
              int first = fold.validation().stream().mapToInt(Example::day).min().orElseThrow();
              assertThat(fold.training().stream().mapToInt(Example::day).max())
                  .hasValue(first - 14);
            });
  }

  @Test
  void theGapHoldsTheGraceToo() throws NothingToLearnException {
    String yaml =
        "name: p\nsources: {s: {kind: periods, path: s, id: id, start: a, end: b}}\nchurn: {subscription: s, horizon: 30, grace: 7}";

    Validation plan =
        new Problem(new PipelineFile("/p.yaml", yaml, Map.of()).pipeline())
            .timeAxis()
            .split(weeks(30), null);

    // Of weekly dates, the first whose label of day 37 is known lies 42 days back.
    int first = plan.rows().stream().mapToInt(Example::day).min().orElseThrow();
    assertThat(plan.folds().get(0).training().stream().mapToInt(Example::day).max())
        .hasValue(first - 42);
    assertThat(plan.description()).endsWith("at least 37 days earlier");
  }

  @Test
  void aShortHistoryIsSplitByCustomerIntoStratifiedFolds() throws NothingToLearnException {
    Validation plan = new Problem(FORECAST).timeAxis().split(weeks(2), null);

    assertThat(plan.description()).contains("split by customer");
    assertThat(plan.rows()).hasSize(200).doesNotHaveDuplicates();
    assertThat(plan.folds())
        .hasSize(5)
        .allSatisfy(
            fold -> {
              assertThat(Example.labels(fold.validation())).hasSize(40);
              assertThat(fold.validation()).filteredOn(row -> row.label() > 0).hasSize(4);
              assertThat(fold.training())
                  .extracting(Example::customer)
                  .doesNotContainAnyElementsOf(
                      fold.validation().stream().map(Example::customer).toList());
            });
  }

  /** 100 customers on each date, of whom every tenth churns. */
  private static List<Example> weeks(int count) {
    List<Example> rows = new ArrayList<>();
    for (int week = 0; week < count; week++) {
      for (int customer = 0; customer < 100; customer++) {
        double label = customer % 10 == 0 ? 1 : 0;
        rows.add(new Example(customer, rows.size(), 7 * week, label, new double[0], 1));
      }
    }
    return rows;
  }
}
