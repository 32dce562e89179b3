package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Inputs;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Thinning;
import io.churnline.model.encode.Encoder;
import io.churnline.model.encode.EncoderFitter;
import io.churnline.model.encode.Encoding;
import io.churnline.model.encode.LevelMeans;
import io.churnline.model.encode.LevelSums;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Ensemble;
import io.churnline.model.learn.Learners;
import io.churnline.model.learn.Linear;
import io.churnline.model.learn.Member;
import io.churnline.model.learn.Point;
import io.churnline.model.learn.Predictor;
import io.churnline.model.learn.TrainingSet;
import io.churnline.model.outcome.RawScale;
import io.churnline.pipeline.spec.Parameter;
import io.churnline.pipeline.spec.TrainSpec;
import io.churnline.support.Console;
import io.churnline.support.Words;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.api.java.JavaRDD;

/** Encodes rows for a candidate and fits it: on a fold during the search, and on all at the end. */
final class Fitter {
  private static final double MOST_EXTRA_TREES = 1.5;
  private static final long FEW_CELLS = 1_000_000;

  private final ExampleTable table;
  private final Sample sample;
  private final List<Integer> usable;
  private final TimeAxis timeAxis;
  private final TrainSpec train;
  private final IdentityHashMap<List<Example>, Map<Wanted, Encoder>> encoders =
      new IdentityHashMap<>();

  private JavaRDD<Example> everyExample;
  private Thinning thinning;
  private LevelMeans meansOfAll;

  private record Wanted(Encoding encoding, RawScale scale) {}

  Fitter(ExampleTable table, Sample sample, List<Integer> usable, TimeAxis timeAxis) {
    this.table = table;
    this.sample = sample;
    this.usable = usable;
    this.timeAxis = timeAxis;
    this.train = timeAxis.pipeline.train();
  }

  /** Learnt from these rows alone, and shared by the candidates that want the same. */
  Encoder encoder(Candidate candidate, RawScale scale, List<Example> rows) {
    return encodersFor(rows)
        .computeIfAbsent(
            new Wanted(timeAxis.encoding(candidate), scale),
            wanted -> {
              double[] targets = rows.stream().mapToDouble(r -> scale.target(r.label())).toArray();
              LevelMeans means = LevelMeans.of(sample.inputs(), usable, rows, targets);
              return EncoderFitter.fit(wanted.encoding(), sample.inputs(), usable, rows, means);
            });
  }

  private synchronized Map<Wanted, Encoder> encodersFor(List<Example> rows) {
    return encoders.computeIfAbsent(rows, unused -> new ConcurrentHashMap<>());
  }

  /**
   * @param base the model whose errors are to be fitted; null for none
   */
  TrainingSet trainingSet(Candidate candidate, RawScale scale, List<Example> rows, Member base) {
    return trainingSet(
        preparation(candidate, encoder(candidate, scale, rows), scale, rows, base), rows, null);
  }

  Member fit(Candidate candidate, RawScale scale, List<Example> rows) {
    TrainingSet set = trainingSet(candidate, scale, rows, null);
    return new Member(encoder(candidate, scale, rows), Learners.fit(candidate, set), 1);
  }

  /** Fits the winner on all examples that fit, in Spark if the sample does not hold them all. */
  List<Member> finalFit(Trial winner, Workers workers, Console console) {
    long rows = sample.whole().rows();
    Set<Integer> needed =
        Ensemble.neededBy(
            winner.parts().stream()
                .map(part -> encoder(part.candidate(), winner.scale(), sample.rows()))
                .toList(),
            sample.inputs());
    long most =
        sample.complete()
            ? rows
            : winner.parts().stream()
                .mapToLong(
                    part -> Learners.mostRows(part.candidate(), needed.size(), table.spark()))
                .min()
                .orElseThrow();
    thinning = Thinning.to(most, sample.whole(), timeAxis.labels.roomForRare());
    if (most < rows) {
      console.say(
          Words.format(
              "train: fitting on about %,d of the %,d examples, which is what XGBoost can hold in memory.",
              most, rows));
    }
    console.progress(Words.format("Fitting on %,d rows", Math.min(most, rows)));
    // One RDD for all parts of a blend, so that they share its shuffle.
    everyExample = sample.complete() ? null : table.distributed(sample.inputs(), needed, thinning);
    meansOfAll = sample.complete() ? null : meansOfAll(winner.scale());
    if (winner.stacked()) {
      Member base = finalFit(winner.parts().get(0), winner, null);
      return List.of(base, finalFit(winner.parts().get(1), winner, base));
    }
    return Workers.await(
        winner.parts().stream()
            .map(part -> workers.start(() -> finalFit(part, winner, null)))
            .toList());
  }

  private Member finalFit(Trial.Part part, Trial winner, Member base) {
    Candidate candidate = part.candidate();
    if (part.stoppedEarly()) {
      // More rows bear more trees.
      double growth =
          (double) sample.whole().rows() / winner.split().folds().get(0).training().size();
      double trees =
          candidate.whole(Parameter.TREES, 0) * Math.min(MOST_EXTRA_TREES, Math.sqrt(growth));
      candidate = candidate.with(Parameter.TREES, Math.round(trees));
    }
    Encoder encoder =
        meansOfAll == null
            ? encoder(candidate, winner.scale(), sample.rows())
            : EncoderFitter.fit(
                timeAxis.encoding(candidate), sample.inputs(), usable, sample.rows(), meansOfAll);
    Preparation preparation = preparation(candidate, encoder, winner.scale(), sample.rows(), base);
    Thinning kept = thinning;
    JavaRDD<Point> all =
        sample.complete()
            ? null
            : everyExample
                .filter(preparation.weighting()::keeps)
                .map(row -> preparation.point(row).weighted(kept.weightOf(row)));
    TrainingSet set = trainingSet(preparation, sample.rows(), all);
    boolean small = sample.whole().rows() * usable.size() <= FEW_CELLS;
    Predictor fitted =
        part.stoppedEarly() && candidate.automatic() && small
            ? Learners.fitAveraged(candidate, set)
            : Learners.fit(candidate, set);
    if (fitted instanceof Linear line) {
      fitted = timeAxis.centred(line, encoder, sample);
    }
    return new Member(preparation.encoder(), fitted, part.weight());
  }

  /** Null where no category has so many levels that the sample says too little of each. */
  private LevelMeans meansOfAll(RawScale scale) {
    Inputs inputs = sample.inputs();
    List<Integer> categories =
        usable.stream().filter(input -> inputs.get(input).info().categorical()).toList();
    if (categories.stream()
        .allMatch(input -> inputs.get(input).levels().size() <= EncoderFitter.MOST_INDICATORS)) {
      return null;
    }
    LevelSums all = new LevelSums(inputs, categories);
    // One part at a time, so that they are added up in the same order on every run.
    table
        .distributed(inputs, Set.copyOf(categories), Thinning.NONE)
        .mapPartitions(
            rows -> {
              LevelSums part = new LevelSums(inputs, categories);
              rows.forEachRemaining(row -> part.add(row, scale.target(row.label())));
              return List.of(part).iterator();
            })
        .toLocalIterator()
        .forEachRemaining(all::addAll);
    return new LevelMeans(all, table.customers());
  }

  private Preparation preparation(
      Candidate candidate, Encoder encoder, RawScale scale, List<Example> rows, Member base) {
    Weighting.Ramp ramp = timeAxis.ramp(candidate, rows, sample);
    return new Preparation(encoder, scale, Weighting.of(train, rows, sample.drawn(), ramp), base);
  }

  private TrainingSet trainingSet(Preparation preparation, List<Example> rows, JavaRDD<Point> all) {
    // A churner weighs 1, so that a leaf needs as many of them as it will among all examples.
    Thinning drawn = sample.drawn();
    double stayer = drawn.ofChurners() / drawn.ofOthers();
    List<Point> points =
        rows.stream()
            .filter(preparation.weighting()::keeps)
            .map(row -> preparation.point(row).weighted(row.label() > 0 ? 1 : stayer))
            .toList();
    return new TrainingSet(table.spark(), points, all, preparation.scale().yesOrNo(), train.seed());
  }
}
