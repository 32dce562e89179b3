package io.churnline.connector.file;

import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/**
 * Checks a workbook before it is parsed, since the parser ignores checksums and holds all but the
 * sheets in memory.
 */
final class WorkbookLimits {
  private WorkbookLimits() {}

  static void check(Path workbook) throws IOException {
    try (ZipFile zip = ZipFile.builder().setPath(workbook).get()) {
      if (Collections.list(zip.getEntries()).stream()
          .noneMatch(entry -> entry.getName().matches("(?i)/?xl/workbook\\d*\\.xml"))) {
        throw new BadFileException(
            "it is an office document but not an .xlsx workbook. Save it as one");
      }
      for (ZipArchiveEntry part : Collections.list(zip.getEntries())) {
        if (part.getName().endsWith(".xml") || part.getName().endsWith(".rels")) {
          try (InputStream in = ZipArchive.checked(zip, part)) {
            measure(
                in,
                part.getName().contains("worksheets/")
                    ? Long.MAX_VALUE
                    : Limits.WORKBOOK_TEXT_BYTES);
          }
        }
      }
    }
  }

  private static void measure(InputStream xml, long mostBytes) throws IOException {
    byte[] buffer = new byte[64 * 1024];
    long total = 0;
    long sinceTag = 0;
    for (int count = xml.read(buffer); count >= 0; count = xml.read(buffer)) {
      for (int i = 0; i < count; i++) {
        sinceTag = buffer[i] == '<' ? 0 : sinceTag + 1;
      }
      total += count;
      if (sinceTag > Limits.RECORD_BYTES) {
        throw new BadFileException(
            "a cell is longer than the limit of " + Limits.megabytes(Limits.RECORD_BYTES));
      }
      if (total > mostBytes) {
        throw new BadFileException(
            "its texts exceed the limit of " + Limits.megabytes(mostBytes) + ". Save it as CSV");
      }
    }
  }
}
