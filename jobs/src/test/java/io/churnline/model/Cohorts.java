package io.churnline.model;

import io.churnline.cli.simulate.World;
import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Inputs;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Thinning;
import io.churnline.model.learn.Ensemble;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestSpark;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** Examples from a {@link World}, and the trainer on them with no Spark job. */
final class Cohorts {
  static final String TABLE = "sources: {s: {path: s}}\n";
  static final String LOG = "sources: {s: {path: s, id: id, time: at}}\n";
  static final String TWO_DEPTHS =
      "train: {models: [{family: xgboost, grid: {trees: 12, step_size: 0.3, max_depth: [1, 2], max_bins: 32, min_leaf: 5}}]}";

  private final Pipeline pipeline;
  private final Inputs inputs;
  private final ExampleTable unread;

  /**
   * @param features the names of the examples' values
   */
  Cohorts(String yaml, String... features) {
    this.pipeline = pipeline(yaml);
    this.inputs =
        new Inputs(
            List.of(features).stream()
                .map(
                    name ->
                        new Inputs.Input(new FeatureInfo(name, name, false), List.of(), List.of()))
                .toList());
    this.unread =
        new Problem(pipeline)
            .timeAxis()
            .table(
                TestSpark.session()
                    .sql("select '' entity_id, date '2025-01-01' as_of_date, 0 _label"),
                List.of());
  }

  static Pipeline pipeline(String yaml) {
    return new PipelineFile("/p.yaml", "name: p\n" + yaml, Map.of()).pipeline();
  }

  /** Today's customers, with whether they leave in the next days, through which the world runs. */
  static List<Example> leavers(World world, int days, Function<World.Member, double[]> values) {
    return gains(world, days, values, member -> member.hasLeft() ? 1 : 0);
  }

  /** The same, with what they spend. */
  static List<Example> spend(World world, int days, Function<World.Member, double[]> values) {
    return gains(world, days, values, World.Member::spent);
  }

  private static List<Example> gains(
      World world,
      int days,
      Function<World.Member, double[]> values,
      ToDoubleFunction<World.Member> total) {
    List<World.Member> members = world.customers();
    int day = (int) world.today().toEpochDay();
    double[] before = members.stream().mapToDouble(total).toArray();
    List<double[]> known = members.stream().map(values).toList();
    world.run(days);
    List<Example> rows = new ArrayList<>();
    for (int i = 0; i < before.length; i++) {
      long customer = new SplittableRandom(members.get(i).id()).nextLong();
      rows.add(
          new Example(
              customer,
              new SplittableRandom(customer + day).nextLong(),
              day,
              total.applyAsDouble(members.get(i)) - before[i],
              known.get(i),
              1));
    }
    return rows;
  }

  /** Empty where no model could be learnt. */
  Optional<Model> train(List<Example> examples) {
    List<Example> rows = examples.stream().sorted(Comparator.comparingLong(Example::key)).toList();
    var days = rows.stream().mapToInt(Example::day).summaryStatistics();
    ExampleTable.Size size =
        new ExampleTable.Size(
            rows.size(),
            rows.stream().filter(row -> row.label() > 0).count(),
            0,
            days.getMin(),
            days.getMax());
    try {
      return Optional.of(
          new Trainer(pipeline, new RecordingConsole())
              .train(unread, new Sample(inputs, rows, Map.of(), size, Thinning.NONE)));
    } catch (NothingToLearnException e) {
      return Optional.empty();
    }
  }

  static double[] raw(Model model, List<Example> rows) {
    return model.ensemble().raw(Ensemble.valuesOf(rows));
  }
}
