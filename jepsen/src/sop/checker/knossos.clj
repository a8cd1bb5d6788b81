(ns ^:no-doc sop.checker.knossos
  "Knossos's models, in sop's terms."
  (:require [knossos.model :as model])
  (:import (knossos.model CASRegister FIFOQueue Model MultiRegister Mutex Register UnorderedQueue)))

(defn model? [x]
  (instance? Model x))

(defn built-in
  "The options that mean what one of Knossos's own models does. Nil for any other model."
  [m]
  (condp instance? m
    Register          {:model :register, :initial (:value m), :nil-reads :ignore}
    CASRegister       {:model :register, :initial (:value m), :nil-reads :ignore}
    MultiRegister     {:model :multi-register, :initial (into {} m), :nil-reads :ignore}
    Mutex             {:model :mutex, :initial (when (:locked? m) true)}
    knossos.model.Set {:model :set, :initial (not-empty (set (:s m)))}
    FIFOQueue         {:model :queue, :initial (seq (:pending m))}
    UnorderedQueue    {:model :unordered-queue, :initial (seq (:pending m))}
    nil))

(defn step
  "The model's next state, or nil if it refuses the operation."
  [m op]
  (let [after (model/step m op)]
    (when-not (model/inconsistent? after)
      (or after (throw (IllegalStateException. "its step returned nil"))))))
