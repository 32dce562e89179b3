package io.churnline.job.features.plan;

import static org.apache.spark.sql.functions.col;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.lake.table.LakeColumns;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.SettingFaults;
import io.churnline.pipeline.spec.SourceSpec;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The features of a customer table: its typed columns, and the user's formulas over them. */
public record TablePlan(FeatureSet columns, String label) {

  /**
   * @param clean a frame with the columns of the clean table
   */
  public static TablePlan of(Pipeline pipeline, Dataset<Row> clean, List<String> protectedColumns) {
    SourceSpec source = pipeline.source(pipeline.mainSource());
    FeatureList features = new FeatureList(pipeline, protectedColumns, new SettingFaults());
    StructType inputs = new StructType();
    for (StructField field : clean.schema().fields()) {
      String name = field.name();
      if (LakeColumns.ADDED_BY_CLEAN.contains(name) || pipeline.onlyTrainsOn(name)) {
        continue;
      }
      inputs = inputs.add(field);
      if (!name.equals(source.id())
          && !source.ignore().contains(name)
          && !ColumnNames.isOfLoader(name)
          && !features.isProtected(name)) {
        boolean time = field.dataType().equals(DataTypes.TimestampType);
        FeatureInfo info =
            new FeatureInfo(
                name,
                time ? name + FeatureInfo.TIME_UNIT : name,
                field.dataType().equals(DataTypes.StringType),
                FeatureTopics.ofColumn(name, name, field.dataType()));
        features.declare(
            new Feature(info, null, null, null), "sources." + pipeline.mainSource() + ".ignore");
      }
    }

    return new TablePlan(
        features.finish(
            clean.sparkSession(), inputs, name -> false, groups -> Groups.ofTable(groups, clean)),
        pipeline.target().column().orElseThrow().name());
  }

  public List<Feature> features() {
    return columns.all();
  }

  /** entity_id, the label, which may be null, and every feature. */
  public Dataset<Row> apply(Dataset<Row> clean) {
    Dataset<Row> rows = FeatureList.applyFormulas(clean, features());
    List<Column> selected = new ArrayList<>();
    selected.add(col(LakeColumns.CLEAN_ID).as(Columns.ENTITY_ID));
    selected.add(Columns.named(label).cast("double").as(Columns.LABEL));
    for (Feature feature : features()) {
      boolean time = rows.schema().apply(feature.name()).dataType().equals(DataTypes.TimestampType);
      RowExpression.Field field = new RowExpression.Field(feature.name());
      selected.add(
          (time ? new RowExpression.EpochDay(field, 1) : field)
              .column()
              .cast(feature.type())
              .as(feature.name()));
    }
    return rows.select(selected.toArray(Column[]::new));
  }
}
