package io.github.kafkalzw.store.format;

/** What writers may do with a dictionary, from most to least. Readers take no notice of it. */
public enum Standing {
  IN_SERVICE,
  /** No new frame may name it. Old frames do, so it is still restored if it is lost. */
  RETIRED,
  /** No record needs it. It is never written with, nor published again. */
  DELETED;

  /** A byte of a later release is read as the standing that neither spreads nor loses anything. */
  static Standing of(byte stored) {
    return switch (stored) {
      case 0 -> IN_SERVICE;
      case 2 -> DELETED;
      default -> RETIRED;
    };
  }

  byte stored() {
    return switch (this) {
      case IN_SERVICE -> 0;
      case RETIRED -> 1;
      case DELETED -> 2;
    };
  }
}
