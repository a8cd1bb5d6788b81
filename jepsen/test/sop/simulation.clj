(ns sop.simulation
  "Concurrent histories of an object that is linearizable."
  (:import (java.util Random)))

(defn history
  "Each client invokes, takes effect and completes in three random turns.
  (invocation) gives an :f and :value. (effect state op) returns the next state,
  and what the completion has to say beyond :ok."
  [^Random random {:keys [operations clients initial invocation effect]}]
  (loop [state initial, busy {}, left operations, events []]
    (let [process (long (.nextInt random (int clients)))
          op      (busy process)]
      (cond
        (and (zero? left) (empty? busy)) events
        (and (nil? op) (zero? left))     (recur state busy left events)
        (nil? op)                        (let [op (assoc (invocation) :process process, :type :invoke)]
                                           (recur state (assoc busy process op) (dec left) (conj events op)))
        (not= :invoke (:type op))        (recur state (dissoc busy process) left (conj events op))
        :else                            (let [[after changes] (effect state op)]
                                           (recur after (assoc busy process (merge op {:type :ok} changes)) left events))))))

(defn register
  "The :invocation and :effect of a register with five values."
  [^Random random]
  (let [small #(long (.nextInt random 5))]
    {:invocation #(case (.nextInt random 3)
                    0 {:f :read, :value nil}
                    1 {:f :write, :value (small)}
                    2 {:f :cas, :value [(small) (small)]})
     :effect     (fn [state {:keys [f value]}]
                   (case f
                     :read  [state {:value state}]
                     :write [value]
                     :cas   (if (= state (first value)) [(second value)] [state {:type :fail}])))}))
