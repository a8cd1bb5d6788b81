(ns sop.suite.driver.local
  "Registers in local refs, which no other client ever sees."
  (:require [sop.suite.driver :as d]))

(defn refs []
  (let [ref-of (memoize (fn [_k] (ref nil)))]
    (reify
      d/Registers
      (fetch [_ k]
        @(ref-of k))
      (store! [_ k cell]
        (dosync (ref-set (ref-of k) cell)))
      (cas! [_ k expected cell]
        (dosync
         (let [found    @(ref-of k)
               swapped? (= expected (:value found))]
           (when swapped?
             (ref-set (ref-of k) cell))
           {:swapped? swapped?, :found found})))

      d/Connection
      (close! [_]))))

(defn overlay
  "Keeps the keys that satisfy local? in refs, and the rest in `shared`."
  [local? shared]
  (let [local (refs)
        home  #(if (local? %) local shared)]
    (reify
      d/Registers
      (fetch [_ k] (d/fetch (home k) k))
      (store! [_ k cell] (d/store! (home k) k cell))
      (cas! [_ k expected cell] (d/cas! (home k) k expected cell))

      d/Connection
      (close! [_] (d/close! shared)))))
