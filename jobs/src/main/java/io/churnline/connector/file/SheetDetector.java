package io.churnline.connector.file;

import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.Conventions;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.FileLayout.Kind;
import io.churnline.connector.spi.FileLayout.Table;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import io.churnline.connector.text.Cells;
import io.churnline.connector.text.HeaderFinder;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds the table in a workbook. It never picks one of several, since the others would be lost. */
final class SheetDetector {
  private SheetDetector() {}

  static FileLayout detect(FileContent content, SourceSpec source) throws IOException {
    Map<String, HeaderFinder> grids = new LinkedHashMap<>();
    String declared = source.format().sheet();
    try (Workbook book = new Workbook(content)) {
      for (String sheet : declared == null ? book.visibleSheets() : List.of(declared)) {
        HeaderFinder grid = grid(book, sheet, source);
        if (grid.width() > 0) {
          grids.put(sheet, grid);
        }
      }
    }
    if (grids.isEmpty()) {
      return FileLayout.EMPTY;
    }
    // A sheet of notes is one column wide.
    if (grids.values().stream().anyMatch(grid -> grid.width() > 1)) {
      grids.values().removeIf(grid -> grid.width() == 1);
    }
    if (grids.size() > 1) {
      throw new BadFileException(
          "it has tables on several sheets: "
              + String.join(", ", grids.keySet())
              + ". Name one in format.sheet");
    }
    String sheet = grids.keySet().iterator().next();
    String entry = source.format().entry();
    FileLayout.Table table = grids.get(sheet).table();
    return new FileLayout(
        Kind.WORKBOOK, entry, sheet, null, null, table, null, Conventions.UNKNOWN, null, null);
  }

  private static HeaderFinder grid(Workbook book, String sheet, SourceSpec source)
      throws IOException {
    List<RawRecord> sample;
    try (Records rows = book.rows(sheet, 0, () -> {})) {
      sample = LayoutDetector.sample(rows);
    }
    Cells cells = new Cells(Table.CSV);
    List<Integer> widths = sample.stream().map(row -> cells.split(row.text()).length).toList();
    int widest = widths.stream().mapToInt(Integer::intValue).max().orElse(0);
    List<RawRecord> even = new ArrayList<>();
    for (int i = 0; i < sample.size(); i++) {
      RawRecord row = sample.get(i);
      even.add(new RawRecord(row.line(), row.text() + ",".repeat(widest - widths.get(i))));
    }
    return new HeaderFinder(even, Table.CSV, source);
  }
}
