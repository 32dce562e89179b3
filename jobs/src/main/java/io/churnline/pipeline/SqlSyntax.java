package io.churnline.pipeline;

import io.churnline.pipeline.columns.Columns;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.UnresolvedNamedLambdaVariable;
import org.apache.spark.sql.catalyst.parser.CatalystSqlParser;
import scala.Product;
import scala.collection.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** A SQL expression as Spark's parser reads it. It needs no session. */
public final class SqlSyntax {
  private SqlSyntax() {}

  /**
   * Equal for two texts that differ only in spacing, comments, quotes, brackets that change
   * nothing, the case of keywords and names, and the order within AND, OR, IN and =.
   */
  public static Object of(String sql) {
    return parsed(sql).map(SqlSyntax::shape).orElse(sql);
  }

  /** The text with other names for its columns. All else stays as it is written. */
  public static String renamed(String sql, UnaryOperator<String> rename) {
    // By its place, since the parser may use one mention twice.
    NavigableMap<Integer, Expression> mentions = new TreeMap<>();
    parsed(sql).stream()
        .flatMap(SqlSyntax::leaves)
        .filter(leaf -> nameParts(leaf).size() == 1 && leaf.origin().startIndex().isDefined())
        .forEach(leaf -> mentions.put((Integer) leaf.origin().startIndex().get(), leaf));
    StringBuilder text = new StringBuilder(sql);
    mentions
        .descendingMap()
        .forEach(
            (start, leaf) -> {
              String name = nameParts(leaf).get(0);
              String other = rename.apply(name);
              int from = sql.offsetByCodePoints(0, start);
              int to = sql.offsetByCodePoints(0, (Integer) leaf.origin().stopIndex().get() + 1);
              if (!other.equalsIgnoreCase(name)
                  && List.of(name, Columns.quoted(name)).contains(sql.substring(from, to))) {
                text.replace(from, to, Columns.quoted(other));
              }
            });
    return text.toString();
  }

  private static Optional<Expression> parsed(String sql) {
    try {
      return Optional.of(new CatalystSqlParser().parseExpression(sql));
    } catch (Exception e) { // Scala's ParseException. UserSql explains it.
      return Optional.empty();
    }
  }

  private static Object shape(Object node) {
    if (node instanceof Literal) {
      return node;
    }
    if (node instanceof And || node instanceof Or) {
      return List.of(node.getClass(), unordered(terms((Expression) node, node.getClass())));
    }
    if (node instanceof EqualTo equal) {
      return List.of(EqualTo.class, unordered(children(equal)));
    }
    if (node instanceof In in) {
      return List.of(In.class, shape(in.value()), unordered(listOf(in.list()).stream()));
    }
    if (node instanceof Seq<?> items) {
      return listOf(items).stream().map(SqlSyntax::shape).toList();
    }
    if (!(node instanceof Product product)) {
      return node;
    }
    List<Object> parts = new ArrayList<>(List.of(node.getClass()));
    for (int i = 0; i < product.productArity(); i++) {
      parts.add(
          product.productElementName(i).equals("nameParts")
              ? listOf((Seq<?>) product.productElement(i)).stream()
                  .map(name -> name.toString().toLowerCase(Locale.ROOT))
                  .toList()
              : shape(product.productElement(i)));
    }
    return parts;
  }

  private static Set<Object> unordered(Stream<Expression> parts) {
    return parts.map(SqlSyntax::shape).collect(Collectors.toSet());
  }

  private static Stream<Expression> terms(Expression node, Class<?> operator) {
    return operator.isInstance(node)
        ? children(node).flatMap(child -> terms(child, operator))
        : Stream.of(node);
  }

  private static Stream<Expression> leaves(Expression node) {
    return listOf(node.collectLeaves()).stream();
  }

  private static Stream<Expression> children(Expression node) {
    return listOf(node.children()).stream();
  }

  // Within a lambda, the parser takes every name for a variable.
  private static List<String> nameParts(Expression leaf) {
    if (leaf instanceof UnresolvedNamedLambdaVariable variable) {
      return listOf(variable.nameParts());
    }
    return leaf instanceof UnresolvedAttribute column ? listOf(column.nameParts()) : List.of();
  }

  private static <T> List<T> listOf(Seq<T> items) {
    return CollectionConverters.asJava(items);
  }
}
