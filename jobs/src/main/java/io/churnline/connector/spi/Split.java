package io.churnline.connector.spi;

import java.io.Serializable;
import org.apache.hadoop.conf.Configuration;

/** One task's share of a unit. */
public interface Split extends Serializable {
  /** How many records the unit's earlier splits hold. */
  long recordsBefore();

  RecordStream open(Configuration conf);
}
