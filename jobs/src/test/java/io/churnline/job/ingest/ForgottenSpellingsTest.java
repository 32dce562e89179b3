package io.churnline.job.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.connector.file.InputFiles;
import io.churnline.connector.file.LayoutDetector;
import io.churnline.connector.spi.FileLayout;
import io.churnline.lake.table.ErasedIds;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.Storage;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A lake may keep the hash of an id as a file spelt it. */
class ForgottenSpellingsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '`',
      value = {
        "6F9619FF-8B86-D011-B42D-00C04FC964FF, 6F9619FF-8B86-D011-B42D-00C04FC964FF",
        "6F9619FF-8B86-D011-B42D-00C04FC964FF, 6f9619ff-8b86-d011-b42d-00c04fc964ff",
        "6F9619ff-8B86-d011-B42D-00C04FC964FF, 6F9619ff-8B86-d011-B42D-00C04FC964FF",
        "'007, 007",
        "1e+05, 100000",
        "guest, guest",
        "123456789012345680, 1.2345678901234568E17"
      })
  void aCustomerWhoWasForgottenUnderAnySpellingStaysOut(String marked, String written) {
    TestPipeline shop =
        new TestPipeline(
                folder, "churn: {horizon: 7}\nsources: {e: {path: a.csv, id: id, time: at}}")
            .write("a.csv", "id,at\n8,2024-03-01\n");
    Pipeline pipeline = shop.pipeline();
    Configuration conf = Storage.configuration();
    FileLayout layout =
        LayoutDetector.detect(
            InputFiles.list(shop.path("a.csv").toString(), conf).get(0),
            pipeline.source("e"),
            conf);
    Predicate<String> theirs =
        new ForgottenRecords(pipeline, "e", ErasedIds.only(List.of(marked))).in(layout, null);
    assertThat(theirs).accepts(written + ",2024-03-01").rejects("8,2024-03-01");
  }
}
