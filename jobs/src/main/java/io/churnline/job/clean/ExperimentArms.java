package io.churnline.job.clean;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.RejectReason;
import io.churnline.job.campaign.Treatments;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.target.Experiment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.collections4.IterableUtils;

/**
 * Tells a customer who is in both arms of a past experiment from one whose row is only repeated.
 */
final class ExperimentArms {
  private static final int NO_COLUMN = -1;

  private final int column;
  private final String control;
  // By slice and customer.
  private final Map<List<String>, Boolean> contacted = new HashMap<>();

  ExperimentArms(Pipeline pipeline, SourceSchema schema) {
    Experiment experiment = pipeline.target().experiment();
    this.control = experiment.control();
    this.column =
        IterableUtils.indexOf(schema.columns(), each -> each.name().equals(experiment.column()));
  }

  void keep(CleanRow row) {
    if (column != NO_COLUMN) {
      contacted.put(List.of(row.slice(), row.entityId()), armOf(row));
    }
  }

  /** Why a customer's further row is rejected. */
  String reasonFor(CleanRow repeat) {
    Boolean first =
        column == NO_COLUMN ? null : contacted.get(List.of(repeat.slice(), repeat.entityId()));
    return first != null && Objects.equals(armOf(repeat), !first)
        ? Treatments.IN_BOTH_ARMS
        : RejectReason.DUPLICATE.text;
  }

  private Boolean armOf(CleanRow row) {
    return Treatments.contacted(Objects.toString(row.typed().values()[column], null), control);
  }
}
