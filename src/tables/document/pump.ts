/** A parser that is given text, and keeps what it has found until that is taken. */
export interface PieceParser<Found> {
  write(piece: string): void | Promise<void>;
  end(): void;
  take(): Found[];
}

/** Feeds a parser, and gives what it finds. What it found before a fault comes ahead of the error. */
export async function* pump<Found>(pieces: AsyncIterable<string>, parser: PieceParser<Found>): AsyncGenerator<Found[]> {
  try {
    for await (const piece of pieces) {
      await parser.write(piece);
      yield parser.take();
    }
    parser.end();
  } catch (error) {
    yield parser.take();
    throw error;
  }
  yield parser.take();
}
