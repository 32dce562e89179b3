package io.churnline.model.learn;

import java.io.Serializable;
import java.util.List;

/** MLlib's decision tree, random forest or boosted trees: a weighted sum of trees. */
public record Forest(List<Tree> trees) implements Predictor {
  /**
   * One tree as arrays over its nodes. The root is node 0, and a left child follows its parent.
   *
   * @param term what a node splits on; -1 for a leaf
   * @param threshold values up to and including it go left
   * @param value the mean target of the node's training rows
   * @param rows how many those were
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Tree(
      double weight, int[] term, double[] threshold, int[] right, double[] value, long[] rows)
      implements Serializable {
    public boolean leaf(int node) {
      return term[node] < 0;
    }

    int next(int node, float[] row) {
      return row[term[node]] <= threshold[node] ? node + 1 : right[node];
    }
  }

  @Override
  public double[] raw(float[][] rows) {
    double[] raw = new double[rows.length];
    for (Tree tree : trees) {
      for (int row = 0; row < rows.length; row++) {
        int node = 0;
        while (!tree.leaf(node)) {
          node = tree.next(node, rows[row]);
        }
        raw[row] += tree.weight() * tree.value()[node];
      }
    }
    return raw;
  }

  /** Path contributions: each split is credited with the change in value that it brings. */
  @Override
  public double[][] contributions(float[][] rows) {
    double[][] all = new double[rows.length][];
    for (int row = 0; row < rows.length; row++) {
      double[] shares = new double[rows[row].length + 1];
      for (Tree tree : trees) {
        shares[shares.length - 1] += tree.weight() * tree.value()[0];
        int node = 0;
        while (!tree.leaf(node)) {
          int child = tree.next(node, rows[row]);
          shares[tree.term()[node]] += tree.weight() * (tree.value()[child] - tree.value()[node]);
          node = child;
        }
      }
      all[row] = shares;
    }
    return all;
  }
}
