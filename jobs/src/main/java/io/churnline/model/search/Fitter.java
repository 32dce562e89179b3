package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Sample;
import io.churnline.model.encode.Encoder;
import io.churnline.model.encode.EncoderFitter;
import io.churnline.model.encode.Encoding;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Learners;
import io.churnline.model.learn.Point;
import io.churnline.model.learn.TrainingSet;
import io.churnline.model.outcome.RawScale;
import io.churnline.pipeline.Parameter;
import io.churnline.pipeline.Pipeline;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.api.java.JavaRDD;

/** Encodes rows for a candidate and fits it: on a fold during the search, and on all at the end. */
final class Fitter {
  private static final double MOST_EXTRA_TREES = 1.5;

  private final ExampleTable table;
  private final Sample sample;
  private final List<Integer> usable;
  private final Pipeline pipeline;
  private final IdentityHashMap<List<Example>, Map<Wanted, Encoder>> encoders =
      new IdentityHashMap<>();

  private JavaRDD<Example> everyExample;

  private record Wanted(Encoding encoding, RawScale scale) {}

  Fitter(ExampleTable table, Sample sample, List<Integer> usable, Pipeline pipeline) {
    this.table = table;
    this.sample = sample;
    this.usable = usable;
    this.pipeline = pipeline;
  }

  /** Learnt from these rows alone, and shared by the candidates that want the same. */
  Encoder encoder(Candidate candidate, RawScale scale, List<Example> rows) {
    return encodersFor(rows)
        .computeIfAbsent(
            new Wanted(candidate.encoding(), scale),
            wanted -> {
              double[] targets = rows.stream().mapToDouble(r -> scale.target(r.label())).toArray();
              return EncoderFitter.fit(wanted.encoding(), sample.inputs(), usable, rows, targets);
            });
  }

  private synchronized Map<Wanted, Encoder> encodersFor(List<Example> rows) {
    return encoders.computeIfAbsent(rows, unused -> new ConcurrentHashMap<>());
  }

  TrainingSet trainingSet(Encoder encoder, RawScale scale, List<Example> rows) {
    return trainingSet(Preparation.of(encoder, scale, pipeline.train(), rows), rows, null);
  }

  /** Fits a part of the winner on every example, in Spark if the sample does not hold them all. */
  Member finalFit(Trial.Part part, Trial winner) {
    Candidate candidate = part.candidate();
    if (part.stoppedEarly()) {
      // More rows bear more trees.
      double growth =
          (double) sample.whole().rows() / winner.split().folds().get(0).training().size();
      double trees =
          candidate.whole(Parameter.TREES, 0) * Math.min(MOST_EXTRA_TREES, Math.sqrt(growth));
      candidate = candidate.with(Parameter.TREES, Math.round(trees));
    }
    Encoder encoder = encoder(candidate, winner.scale(), sample.rows());
    Preparation preparation =
        Preparation.of(encoder, winner.scale(), pipeline.train(), sample.rows());
    JavaRDD<Point> all =
        sample.complete()
            ? null
            : everyExample().filter(preparation::keeps).map(preparation::point);
    TrainingSet set = trainingSet(preparation, sample.rows(), all);
    return new Member(encoder, Learners.fit(candidate, set), part.weight());
  }

  /** One RDD for all parts of a blend, so that they share its shuffle. */
  private synchronized JavaRDD<Example> everyExample() {
    if (everyExample == null) {
      everyExample = table.distributed(sample.inputs());
    }
    return everyExample;
  }

  private TrainingSet trainingSet(Preparation preparation, List<Example> rows, JavaRDD<Point> all) {
    List<Point> points = rows.stream().filter(preparation::keeps).map(preparation::point).toList();
    return new TrainingSet(
        table.spark(), points, all, pipeline.churn() != null, pipeline.train().seed());
  }
}
