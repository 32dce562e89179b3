package io.churnline.model.learn;

import static io.churnline.pipeline.spec.Parameter.COLSAMPLE;
import static io.churnline.pipeline.spec.Parameter.IMPURITY;
import static io.churnline.pipeline.spec.Parameter.MAX_BINS;
import static io.churnline.pipeline.spec.Parameter.MAX_DEPTH;
import static io.churnline.pipeline.spec.Parameter.MIN_LEAF;
import static io.churnline.pipeline.spec.Parameter.STEP_SIZE;
import static io.churnline.pipeline.spec.Parameter.SUBSAMPLE;
import static io.churnline.pipeline.spec.Parameter.TREES;

import io.churnline.model.learn.Forest.Tree;
import io.churnline.pipeline.spec.Family;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.classification.DecisionTreeClassifier;
import org.apache.spark.ml.classification.GBTClassifier;
import org.apache.spark.ml.classification.RandomForestClassifier;
import org.apache.spark.ml.regression.DecisionTreeRegressor;
import org.apache.spark.ml.regression.GBTRegressor;
import org.apache.spark.ml.regression.RandomForestRegressor;
import org.apache.spark.ml.tree.ContinuousSplit;
import org.apache.spark.ml.tree.DecisionTreeModel;
import org.apache.spark.ml.tree.InternalNode;
import org.apache.spark.ml.tree.Node;
import org.apache.spark.ml.tree.TreeEnsembleModel;

/** MLlib's tree families. Every term is a number, so no category is limited by max_bins. */
final class MllibTrees {
  private MllibTrees() {}

  static Forest fit(Candidate candidate, TrainingSet set) {
    Estimator<?> estimator = estimator(candidate, set);
    Model<?> fitted = set.withFrame(estimator::fit);
    return forest(fitted, candidate.family(), set.churn());
  }

  static Estimator<?> estimator(Candidate candidate, TrainingSet set) {
    Family family = candidate.family();
    Estimator<?> estimator =
        switch (family) {
          case DECISION_TREE ->
              set.churn() ? new DecisionTreeClassifier() : new DecisionTreeRegressor();
          case RANDOM_FOREST ->
              set.churn() ? new RandomForestClassifier() : new RandomForestRegressor();
          default -> set.churn() ? new GBTClassifier() : new GBTRegressor();
        };
    set(estimator, "seed", (long) set.seed());
    set(estimator, "weightCol", TrainingSet.WEIGHT);
    set(estimator, "maxDepth", candidate.whole(MAX_DEPTH));
    set(estimator, "maxBins", candidate.whole(MAX_BINS));
    set(estimator, "minInstancesPerNode", candidate.whole(MIN_LEAF));
    if (family == Family.BOOSTED_TREES) {
      set(estimator, "maxIter", candidate.whole(TREES));
      set(estimator, "stepSize", candidate.number(STEP_SIZE));
    } else if (set.churn()) {
      set(estimator, "impurity", candidate.text(IMPURITY));
    }
    if (family == Family.RANDOM_FOREST) {
      set(estimator, "numTrees", candidate.whole(TREES));
    }
    if (family != Family.DECISION_TREE) {
      set(estimator, "subsamplingRate", candidate.number(SUBSAMPLE));
      if (candidate.settings().containsKey(COLSAMPLE)) {
        // With a decimal point, since MLlib reads "1" as one feature.
        set(estimator, "featureSubsetStrategy", Double.toString(candidate.number(COLSAMPLE)));
      }
    }
    return estimator;
  }

  private static void set(Estimator<?> estimator, String name, Object value) {
    estimator.set(estimator.getParam(name), value);
  }

  /** Raw scores are log odds for boosted churn trees, and otherwise the mean label. */
  static Forest forest(Model<?> fitted, Family family, boolean churn) {
    boolean boosted = family == Family.BOOSTED_TREES;
    boolean shares = churn && !boosted;
    if (fitted instanceof DecisionTreeModel single) {
      return new Forest(List.of(tree(single, 1, shares)));
    }
    TreeEnsembleModel<?> ensemble = (TreeEnsembleModel<?>) fitted;
    DecisionTreeModel[] trees = ensemble.trees();
    double scale = boosted ? (churn ? 2 : 1) : 1.0 / trees.length;
    return new Forest(
        IntStream.range(0, trees.length)
            .mapToObj(i -> tree(trees[i], scale * ensemble.treeWeights()[i], shares))
            .toList());
  }

  private static Tree tree(DecisionTreeModel model, double weight, boolean shares) {
    int n = model.numNodes();
    Tree tree = new Tree(weight, new int[n], new double[n], new int[n], new double[n], new long[n]);
    copy(model.rootNode(), tree, 0, shares);
    return tree;
  }

  /** Copies the node and all below it, and returns the next free position. */
  private static int copy(Node node, Tree tree, int at, boolean shares) {
    tree.value()[at] = shares ? churnShare(node) : node.prediction();
    tree.rows()[at] = node.impurityStats().rawCount();
    if (!(node instanceof InternalNode fork)) {
      tree.term()[at] = -1;
      return at + 1;
    }
    tree.term()[at] = fork.split().featureIndex();
    tree.threshold()[at] = ((ContinuousSplit) fork.split()).threshold();
    tree.right()[at] = copy(fork.leftChild(), tree, at + 1, shares);
    return copy(fork.rightChild(), tree, tree.right()[at], shares);
  }

  private static double churnShare(Node node) {
    return node.impurityStats().stats().length < 2 ? 0 : node.impurityStats().prob(1);
  }
}
