package io.churnline.connector.file;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.input.TaggedInputStream;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.SeekableInputStream;

/** A local file whose failed reads are tagged, so that they are not taken for bad data. */
final class DiskFile extends LocalInputFile {
  DiskFile(Path path) {
    super(path);
  }

  @Override
  public SeekableInputStream newStream() throws IOException {
    SeekableInputStream in = super.newStream();
    return new DelegatingSeekableInputStream(new TaggedInputStream(in)) {
      @Override
      public long getPos() throws IOException {
        return in.getPos();
      }

      @Override
      public void seek(long position) throws IOException {
        in.seek(position);
      }
    };
  }
}
