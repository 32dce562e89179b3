package io.churnline.run.result;

import com.fasterxml.jackson.annotation.JsonValue;
import io.churnline.job.NoListException;
import io.churnline.job.NotReadyException;
import io.churnline.job.quality.GateFailedException;
import io.churnline.lake.table.DamagedLakeException;
import io.churnline.support.CannotWriteException;
import io.churnline.support.DataException;
import io.churnline.support.DatabaseException;
import io.churnline.support.StoreFaults;
import io.churnline.support.StoreUnreachableException;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Why a job did not end well. */
public record Stop(Cause cause, String message) {
  /** Only the last of these may pass by itself. */
  public enum Cause {
    SETTINGS,
    DATA,
    GATE,
    NO_MODEL,
    OTHER;

    @JsonValue
    public String word() {
      return Words.lowerCase(this);
    }
  }

  /** Empty for a failure that has no message written for users. */
  public static Optional<Stop> of(Throwable failure) {
    // Spark wraps what a task throws.
    return ExceptionUtils.getThrowableList(failure).stream()
        .flatMap(each -> causeOf(each).map(cause -> new Stop(cause, each.getMessage())).stream())
        .findFirst();
  }

  private static Optional<Cause> causeOf(Throwable failure) {
    if (failure instanceof UsageException) {
      return Optional.of(Cause.SETTINGS);
    } else if (failure instanceof GateFailedException) {
      return Optional.of(Cause.GATE);
    } else if (failure instanceof NoListException) {
      return Optional.of(Cause.NO_MODEL);
    } else if (failure instanceof DataException && !StoreFaults.isOutage(failure)) {
      // A reader whose store failed may blame the file, but a rerun will help.
      return Optional.of(Cause.DATA);
    }
    boolean worded =
        failure instanceof NotReadyException
            || failure instanceof DamagedLakeException
            || failure instanceof CannotWriteException
            || failure instanceof DatabaseException
            || failure instanceof StoreUnreachableException;
    return Optional.of(Cause.OTHER).filter(cause -> worded);
  }
}
