//! HA-HOG head detection: descriptor, network and training.
