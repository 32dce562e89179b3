package io.churnline.connector.file;

import static org.assertj.core.api.Assertions.assertThatIOException;

import io.churnline.support.StoreFaults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.parquet.io.SeekableInputStream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskFileTest {
  @Test
  void aReadThatFailsIsTheStoresFaultAndAFileThatIsCutShortIsNot(@TempDir Path folder)
      throws IOException {
    SeekableInputStream in = new DiskFile(Files.writeString(folder.resolve("a"), "id")).newStream();

    assertThatIOException()
        .isThrownBy(() -> in.readFully(new byte[3]))
        .matches(failure -> !StoreFaults.isBehind(failure));
    // Like a failing disk, a closed file gives a plain IOException.
    in.close();
    assertThatIOException().isThrownBy(in::read).matches(StoreFaults::isBehind);
  }

  @Test
  void aWorkbooksCopyThatCannotBeReadIsTheStoresFaultAndADamagedOneIsNot(@TempDir Path folder)
      throws IOException {
    Path damaged =
        Files.writeString(folder.resolve("a-workbook-that-is-damaged.xlsx"), "PK".repeat(50));

    assertThatIOException()
        .isThrownBy(() -> new ReadableWorkbook(damaged.toFile()))
        .matches(failure -> !StoreFaults.isBehind(failure));
    // Like a file on a failing disk, a folder opens, and its reads give a plain IOException.
    assertThatIOException()
        .isThrownBy(() -> new ReadableWorkbook(folder.toFile()))
        .matches(StoreFaults::isBehind);
  }
}
